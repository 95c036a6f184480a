# Makes the passwords in .env on a machine that has only Docker, such as one with Windows:
#   docker compose --file deploy/passwords.yml run --rm passwords
services:
  passwords:
    image: python:3.11.17-slim-bookworm  # the base of Paintline's image, so nothing more is downloaded
    network_mode: none
    volumes: ["..:/checkout"]
    working_dir: /checkout
    command: [sh, deploy/make-passwords]
