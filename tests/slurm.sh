#!/usr/bin/env bash
# Run the test scale through real sbatch jobs on a one-node cluster on loopback, and compare its
# tables with a local run's. Opt-in: it needs root, and Debian's slurm-wlm and munge.
#
#   tests/slurm.sh [TARGET...]        default: all. Data come from EPITIDE_MIRROR, or are simulated.
#   REFERENCE=folder tests/slurm.sh   compare with the finished local run in that folder
set -euo pipefail
home=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export PATH="$home/.venv/bin:$PATH:/usr/sbin" USER=${USER:-root}
for program in epitide munged slurmctld slurmd; do
    command -v $program >/dev/null || { echo "$program is missing: run ./run -n, and install slurm-wlm and munge." >&2; exit 2; }
done
config=(scale=test)
if [[ -d ${EPITIDE_MIRROR:-} ]]; then EPITIDE_MIRROR=$(realpath "$EPITIDE_MIRROR"); fi
[[ -n ${EPITIDE_MIRROR:-} ]] || config+=(data=simulated)

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    timeout 10 scancel --user "$USER" 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    echo "Logs and results are in $work"
}
export SLURM_CONF=$work/slurm.conf
trap stop EXIT

mkdir "$work"/{bin,state,spool,cluster,local}
cat >"$SLURM_CONF" <<CONF
ClusterName=epitide
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=16000
PartitionName=test Nodes=ALL Default=YES State=UP
CONF
# Snakemake clears SLURM_* inside a job, and srun must still find this cluster.
printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$work/bin/srun"
chmod +x "$work/bin/srun"
PATH=$work/bin:$PATH

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>"$work/munged.log" &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    $daemon -D >"$work/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in {1..30}; do [[ $(sinfo -h -o %t 2>/dev/null) == idle ]] && break || sleep 1; done
[[ $(sinfo -h -o %t) == idle ]] || { tail "$work"/*.log >&2; exit 1; }

# This cluster keeps no accounts, so jobs are watched through squeue.
(cd "$work/cluster" && epitide run "${@:-all}" --profile "$home/profiles/slurm" --cores 1 \
    --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5 \
    --seconds-between-status-checks 3 --config "${config[@]}")
echo "sbatch jobs completed: $(squeue -h --states COMPLETED | wc -l)"
[[ -n ${REFERENCE:-} ]] || (cd "$work/local" && epitide run "${@:-all}" --config "${config[@]}")

python - "$work/cluster" "${REFERENCE:-$work/local}" <<'PYTHON'
import sys
from pathlib import Path

import pandas as pd

cluster, local = map(Path, sys.argv[1:])
tables = sorted(cluster.glob("results/*/*/tables/*.csv"))
assert tables, "the cluster made no tables"
timed = "second|core_hours|cost_error"
for path in tables:
    both = (pd.read_csv(root / path.relative_to(cluster)) for root in (cluster, local))
    untimed = (table.drop(columns=table.filter(regex=timed).columns) for table in both)
    pd.testing.assert_frame_equal(*untimed, check_exact=True, obj=str(path))
print(f"All {len(tables)} tables equal the local run's, timings aside.")
PYTHON
