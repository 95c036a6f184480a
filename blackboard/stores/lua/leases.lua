-- Renew one lease, if a workstation is given, and return the server's time with all leases.
-- KEYS: LEASES. ARGV: workstation, messages dropped.
local time = redis.call('TIME')
local now_ms = string.format('%d', time[1] * 1000 + math.floor(time[2] / 1000))
if ARGV[1] then
  redis.call('HSET', KEYS[1], ARGV[1], '{"seen_ms":' .. now_ms .. ',"dropped":' .. ARGV[2] .. '}')
end
return {now_ms, redis.call('HGETALL', KEYS[1])}
