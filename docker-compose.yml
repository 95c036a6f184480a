# Written by `paintline deploy compose SHOP`. To change the shop, change its file and write this one again.
#
# It needs RABBITMQ_PASSWORD, REDIS_PASSWORD and PAINTLINE_TOKEN, in letters and digits, in a file .env beside it.
# In a checkout `make up` makes them, or with no make:  docker compose --file deploy/passwords.yml run --rm passwords
# PAINTLINE_FLOOR_TOKEN and PAINTLINE_VIEW_TOKEN go there too. Without one, nobody has that role.
#   build:     docker compose build
#   start:     docker compose up --detach --wait --remove-orphans
#   add work:  docker compose exec -T web paintline inject - --wait < parts.csv
# It takes Compose 2.13 or later. In PowerShell, put a command that has < or > inside cmd /c "...".

x-settings: &settings
  PAINTLINE_LINE: "main"
  PAINTLINE_AMQP_URL: "amqp://paintline:${RABBITMQ_PASSWORD:?set it in .env; the Compose file says how}@rabbitmq:5672/%2F"
  PAINTLINE_REDIS_URL: "redis://:${REDIS_PASSWORD:?set it in .env; the Compose file says how}@redis:6379/0"

x-logging: &logging
  driver: json-file
  options: {max-size: 10m, max-file: "3"}

x-paintline: &paintline
  image: "paintline:3.0.0"
  environment: *settings
  # Not on-failure, which would leave the line stopped after the machine restarts.
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: ["/tmp:mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: *logging
  # An agent refuses a workstation that is not in the shop yet.
  depends_on:
    init: {condition: service_completed_successfully}
    rabbitmq: {condition: service_healthy}

services:
  rabbitmq:
    image: rabbitmq:4.3.8-management
    hostname: rabbitmq  # its data is filed under this name
    environment:
      RABBITMQ_DEFAULT_USER: paintline
      RABBITMQ_DEFAULT_PASS: "${RABBITMQ_PASSWORD:?set it in .env; the Compose file says how}"
    ports: ["127.0.0.1:${RABBITMQ_PAGE_PORT:-15672}:15672"]
    volumes: ["rabbitmq:/var/lib/rabbitmq"]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      # The port opens last. rabbitmq-diagnostics, run as root during the first start, can lock the broker out.
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/5672"]
      interval: 5s
      timeout: 5s
      start_period: 120s

  redis:
    image: redis:8.8.3
    entrypoint:
      - sh
      - -c
      - |
        # A power cut can leave zeros at the end of Redis's log, and Redis then refuses to start.
        # What was acknowledged is synced and ends with a line end, so cutting them off loses none of it.
        for log in appendonlydir/*.incr.aof; do
          if [ -s "$$log" ] && tail -c 1 "$$log" | cmp -s -n 1 - /dev/zero; then
            whole=$$(cmp -l "$$log" /dev/zero 2>/dev/null | tail -n 1 | { read -r last _; echo "$${last:-0}"; })
            truncate -s "$$whole" "$$log" && echo "Cut the zeros off the end of $$log."
          fi
        done
        exec docker-entrypoint.sh "$$@"
      - start-redis
    # The blackboard is the only record of the line: keep every acknowledged write, and evict nothing.
    command:
      [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction,
       --requirepass, "${REDIS_PASSWORD:?set it in .env; the Compose file says how}"]
    environment:
      REDISCLI_AUTH: "${REDIS_PASSWORD:?set it in .env; the Compose file says how}"
    volumes: ["redis:/data"]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      test: [CMD, sh, -c, "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 5s
      start_period: 120s

  web:
    <<: *paintline
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      PAINTLINE_TOKEN: "${PAINTLINE_TOKEN:?set it in .env; the Compose file says how}"
      PAINTLINE_FLOOR_TOKEN: "${PAINTLINE_FLOOR_TOKEN:-}"
      PAINTLINE_VIEW_TOKEN: "${PAINTLINE_VIEW_TOKEN:-}"
      PAINTLINE_ALLOW_HOSTS: "${PAINTLINE_ALLOW_HOSTS:-web}"
    ports: ["127.0.0.1:${WEB_PORT:-8000}:8000"]
    healthcheck:
      test:
        - CMD
        - python3
        - -c
        - import urllib.request as web; web.build_opener(web.ProxyHandler({})).open("http://127.0.0.1:8000/healthz")
      interval: 10s
      timeout: 10s
      start_period: 60s

  # One agent per workstation. The image's own health check shows whether it reaches both servers.
  agent-w1:
    <<: *paintline
    command: [agent, --, "W1"]
  agent-w2:
    <<: *paintline
    command: [agent, --, "W2"]
  agent-w3:
    <<: *paintline
    command: [agent, --, "W3"]
  agent-w4:
    <<: *paintline
    command: [agent, --, "W4"]
  agent-w5:
    <<: *paintline
    command: [agent, --, "W5"]
  agent-w6:
    <<: *paintline
    command: [agent, --, "W6"]
  agent-w7:
    <<: *paintline
    command: [agent, --, "W7"]
  agent-w8:
    <<: *paintline
    command: [agent, --, "W8"]
  agent-w9:
    <<: *paintline
    command: [agent, --, "W9"]
  agent-w10:
    <<: *paintline
    command: [agent, --, "W10"]
  agent-w11:
    <<: *paintline
    command: [agent, --, "W11"]
  agent-w12:
    <<: *paintline
    command: [agent, --, "W12"]

  # Puts the shop on the blackboard if it has changed since the last start, and exits. Work on the line is kept.
  init:
    <<: *paintline
    build: {context: ., dockerfile: deploy/Dockerfile}
    restart: "no"
    healthcheck: {disable: true}
    depends_on:
      redis: {condition: service_healthy}
    entrypoint: [sh, -c, "printf %s \"$$@\" | paintline init /dev/stdin --if-changed", init]
    command:
      - "# A kitchen-furniture plant's painting room: twelve booths behind one airtight gate.\n\n"
      - "[line]\n"
      - "buffer = 10\n"
      - "gate_every = 5\n"
      - "cycle_seconds = 360\n"
      - "changeover = 1\n"
      - "margin = 10  # an hour, in which a door can come out, fail its inspection and be painted again\n\n"
      - "# Rush doors skip some polishing, and need a refinishing sprinkler that exists only once.\n"
      - "[tools]\n"
      - "fine-sprinkler = 1\n"
      - "edge-sprinkler = 1\n"
      - "gloss-sprinkler = 1\n\n"
      - "[operations]\n"
      - "primer = []\n"
      - "matt-white = []\n"
      - "matt-cashmere = []\n"
      - "matt-sage = []\n"
      - "matt-navy = []\n"
      - "matt-black = []\n"
      - "gloss-white = []\n"
      - "gloss-ivory = []\n"
      - "gloss-red = []\n"
      - "refinish-face = [\"fine-sprinkler\"]\n"
      - "refinish-edge = [\"edge-sprinkler\"]\n"
      - "refinish-gloss = [\"gloss-sprinkler\"]\n\n"
      - "# A trace of a strong colour would show in a pale one, so the hoses are washed twice.\n"
      - "[changeovers]\n"
      - "matt-navy = { \"*-white\" = 2, gloss-ivory = 2 }\n"
      - "matt-black = { \"*-white\" = 2, gloss-ivory = 2 }\n"
      - "gloss-red = { \"*-white\" = 2, gloss-ivory = 2 }\n\n"
      - "[looks]\n"
      - "primer = { colour = \"#b9bcc0\", mark = \"PR\" }\n"
      - "matt-white = { colour = \"#f4f1e8\", mark = \"MW\" }\n"
      - "matt-cashmere = { colour = \"#cdb9a2\", mark = \"MC\" }\n"
      - "matt-sage = { colour = \"#93a884\", mark = \"MS\" }\n"
      - "matt-navy = { colour = \"#27406b\", mark = \"MN\" }\n"
      - "matt-black = { colour = \"#26262a\", mark = \"MB\" }\n"
      - "gloss-white = { colour = \"#e6f1fa\", mark = \"GW\" }\n"
      - "gloss-ivory = { colour = \"#f2e2ac\", mark = \"GI\" }\n"
      - "gloss-red = { colour = \"#a82a30\", mark = \"GR\" }\n\n"
      - "[calendar]\n"
      - "timezone = \"Europe/Rome\"\n\n"
      - "[calendar.hours]\n"
      - "mon-fri = [\"06:00-10:00\", \"10:30-14:00\"]\n\n"
      - "# Drawer fronts\n"
      - "[workstations.W1]\n"
      - "width = [140, 1200]\n"
      - "height = [100, 400]\n\n"
      - "[workstations.W2]\n"
      - "width = [140, 900]\n"
      - "height = [100, 400]\n"
      - "rotate = true\n\n"
      - "# Base and wall doors\n"
      - "[workstations.W3]\n"
      - "width = [140, 600]\n"
      - "height = [100, 800]\n\n"
      - "[workstations.W4]\n"
      - "width = [140, 600]\n"
      - "height = [100, 800]\n\n"
      - "[workstations.W5]\n"
      - "width = [280, 600]\n"
      - "height = [300, 1000]\n\n"
      - "[workstations.W6]\n"
      - "width = [280, 600]\n"
      - "height = [300, 1000]\n\n"
      - "[workstations.W7]\n"
      - "width = [280, 900]\n"
      - "height = [300, 1000]\n"
      - "operations = [\n"
      - "    \"primer\", \"matt-white\", \"matt-cashmere\", \"matt-sage\", \"matt-navy\", \"matt-black\", \"refinish-face\", \"refinish-edge\",\n"
      - "]\n\n"
      - "[workstations.W8]\n"
      - "width = [140, 500]\n"
      - "height = [100, 1000]\n\n"
      - "[workstations.W9]\n"
      - "width = [280, 900]\n"
      - "height = [100, 800]\n\n"
      - "# Tall doors and end panels\n"
      - "[workstations.W10]\n"
      - "width = [280, 620]\n"
      - "height = [550, 1400]\n\n"
      - "[workstations.W11]\n"
      - "width = [280, 620]\n"
      - "height = [550, 2300]\n\n"
      - "[workstations.W12]\n"
      - "width = [140, 1250]\n"
      - "height = [100, 2300]\n\n"
      - "# Its long arm reaches edges with the fine sprinkler.\n"
      - "[workstations.W12.tools]\n"
      - "refinish-edge = [\"fine-sprinkler\"]\n"

volumes:
  rabbitmq:
  redis:
