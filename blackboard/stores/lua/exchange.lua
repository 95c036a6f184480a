-- Append a change if the caller has seen everything before it; otherwise return what the caller has missed.
-- KEYS: LINE, LOG, then the other hashes, then a receipt.
-- ARGV: format, the caller's version and token, and for a write: the new token, the log entry, its commands,
-- the log's length, and whether the commands also upgrade a line of an older format.
local line, log = KEYS[1], KEYS[2]
local format, version, token = ARGV[1], tonumber(ARGV[2]), ARGV[3]
local next_id = string.format('%d-0', version + 1)

local stored = redis.call('HMGET', line, 'format', 'token')
local other_format = stored[1] and stored[1] ~= format
local older = (tonumber(stored[1]) or math.huge) < tonumber(format)
if other_format and (not older or stored[2] ~= token) then
  return 'lost'
end

if (stored[2] or '') ~= token then
  local missed = version > 0 and redis.call('XRANGE', log, next_id, '+') or {}
  if #missed == 0 or missed[1][2][2] ~= token then
    return 'lost'
  end
  for i, entry in ipairs(missed) do
    missed[i] = entry[2][4]
  end
  return missed
end

if not ARGV[4] then
  return {}
end

if other_format and not ARGV[8] then
  return 'older'
end

-- An error would not undo earlier writes, so whatever can fail comes before the first of them.
local commands = cmsgpack.unpack(ARGV[6])
for i = 3, #KEYS - 1 do
  redis.call('HLEN', KEYS[i])
end
if version == 0 or other_format then
  redis.call('DEL', log)
end
redis.call('XADD', log, 'MAXLEN', ARGV[7], next_id, 'after', token, 'change', ARGV[5])
redis.call('HSET', line, 'format', format, 'version', string.format('%d', version + 1), 'token', ARGV[4])
for _, command in ipairs(commands) do
  -- A bell is only a hint: a user who may not ring it has still written.
  local run = command[1] == 'PUBLISH' and redis.pcall or redis.call
  run(unpack(command))
end
return 'written'
