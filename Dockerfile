# Epitide with its pinned environment, for Docker, Podman and Apptainer (see docs/installation.md).
#
#   docker build --tag epitide .

ARG BASE=debian:trixie-slim

FROM ${BASE} AS base
# Without g++, PyTensor fuses fewer loops, and warns of it.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates g++ python3-dev \
    && rm -rf /var/lib/apt/lists/*

FROM base AS build
# The wheel asks git which commit it is built from.
RUN apt-get update && apt-get install --yes --no-install-recommends git python3-venv
COPY envs/requirements.txt /tmp/requirements.txt
RUN python3 -m venv /opt/epitide \
    && /opt/epitide/bin/pip install --no-cache-dir --requirement /tmp/requirements.txt
COPY . /tmp/source
RUN /opt/epitide/bin/pip install --no-cache-dir --no-deps --no-build-isolation /tmp/source

FROM base
COPY --from=build /opt/epitide /opt/epitide
# Apptainer hands on the host's environment, whose Python packages must not replace these.
ENV PATH=/opt/epitide/bin:$PATH PYTHONPATH="" LANG=C.UTF-8
WORKDIR /work
ENTRYPOINT ["epitide"]
CMD ["--help"]
