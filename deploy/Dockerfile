# One image for the agents, the web page and every command. Build it from the top of the repository:
#   docker build --file deploy/Dockerfile --tag paintline .

# Any base with Python 3.11 or later, its venv module and a shell will do.
ARG BASE_IMAGE=python:3.11.17-slim-bookworm

FROM ${BASE_IMAGE} AS build
# pip reads these, for builds behind a mirror.
ARG PIP_INDEX_URL
ARG PIP_FIND_LINKS
ARG PIP_NO_INDEX
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PATH=/opt/tools/bin:$PATH
WORKDIR /source

# The dependencies come first, so that a change to the code reuses their layer.
# With no network, put their wheels in deploy/wheels; nothing else is then consulted.
COPY deploy deploy
RUN if [ -d deploy/wheels ]; then export PIP_NO_INDEX=1 PIP_FIND_LINKS=deploy/wheels; fi \
 && python3 -m venv --without-pip /opt/paintline \
 && python3 -m venv /opt/tools \
 && pip install --no-deps --requirement deploy/build-requirements.txt \
 && pip --python /opt/paintline/bin/python install --no-deps --only-binary :all: --requirement deploy/requirements.txt

COPY pyproject.toml README.md ./
COPY blackboard blackboard
COPY workstation_agent workstation_agent
COPY coordinator coordinator
RUN pip wheel --no-deps --no-build-isolation --wheel-dir /wheel . \
 && pip --python /opt/paintline/bin/python install --no-deps /wheel/*.whl \
 && pip --python /opt/paintline/bin/python check \
 && install -m 755 deploy/healthy /opt/paintline/bin/

FROM ${BASE_IMAGE}
COPY --from=build /opt/paintline /opt/paintline
ENV PATH=/opt/paintline/bin:$PATH PYTHONUTF8=1 PAINTLINE_HEALTH_FILE=/tmp/healthy PAINTLINE_FLEETING_FOLDER=/tmp
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /tmp
EXPOSE 8000
HEALTHCHECK --interval=5s --timeout=5s --start-period=60s --retries=3 CMD ["healthy"]
# No shell stands in between, so the stop signal reaches the agent.
ENTRYPOINT ["paintline"]
CMD ["--help"]
