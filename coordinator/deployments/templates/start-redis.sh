# A power cut can leave zeros at the end of Redis's log, and Redis then refuses to start.
# What was acknowledged is synced and ends with a line end, so cutting them off loses none of it.
for log in appendonlydir/*.incr.aof; do
  if [ -s "$log" ] && tail -c 1 "$log" | cmp -s -n 1 - /dev/zero; then
    whole=$(cmp -l "$log" /dev/zero 2>/dev/null | tail -n 1 | { read -r last _; echo "${last:-0}"; })
    truncate -s "$whole" "$log" && echo "Cut the zeros off the end of $log."
  fi
done
exec docker-entrypoint.sh "$@"
