#!/usr/bin/env bash
# Run the test scale through real sbatch jobs on a one-node cluster on loopback, and compare its
# tables with a local run's. On the way a batch and a group of fits are cancelled, and a block of a
# user's backtest is pre-empted. Opt-in: it needs root, and Debian's slurm-wlm and munge.
#
#   tests/slurm.sh [TARGET...]        beside those three; default: all
#                                     Data come from EPITIDE_MIRROR, or are simulated.
#   REFERENCE=folder tests/slurm.sh   compare with the finished local run in that folder
set -euo pipefail
home=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export PATH="$home/.venv/bin:$PATH:/usr/sbin" USER=${USER:-root}
for program in epitide munged slurmctld slurmd; do
    command -v $program >/dev/null || { echo "$program is missing: run ./run -n, and install slurm-wlm and munge." >&2; exit 2; }
done
config=(scale=test) results=results/test
if [[ -d ${EPITIDE_MIRROR:-} ]]; then EPITIDE_MIRROR=$(realpath "$EPITIDE_MIRROR"); fi
[[ -n ${EPITIDE_MIRROR:-} ]] || config+=(data=simulated) results+=-simulated
reference=${REFERENCE:+$(realpath "$REFERENCE")}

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
AuthInfo=socket=$work/munge.socket,cred_expire=10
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
MinJobAge=7200
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
JobRequeue=0
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=16000
PartitionName=test Nodes=ALL Default=YES State=UP
PartitionName=urgent Nodes=ALL PriorityTier=2 State=UP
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

cd "$work/cluster"
python - <<'PYTHON'
import numpy as np
import pandas as pd

dates, rng = pd.date_range("2024-01-01", periods=84), np.random.default_rng(0)
wave = 100 * np.exp(0.5 * np.sin(np.arange(84) / 12))
regions = ({"date": dates, "place": name, "cases": rng.poisson(wave)} for name in "abcdefgh")
pd.concat(map(pd.DataFrame, regions)).to_csv("my counts (2024).csv", index=False)
PYTHON
cat >mine.yaml <<YAML
counts: my counts (2024).csv
group_column: place
generation_time: 5,2
pool: true
origins: 2024-03-02,2024-03-09
YAML
echo "analyses: {mine: {backtest: mine.yaml, blocks: 2}}" >config.yaml

# Wait for a file that matches $1, which shows that a job is under way, and then run the rest.
once_there_is() {
    until compgen -G "$1" >/dev/null; do sleep 0.05; done
    "${@:2}"
}
cancel() { scancel $(squeue -h --states RUNNING -o '%i %k' | awk "/$1/ {print \$1}"); }
once_there_is ".snakemake/steps/$results/renewal/batches/simulation-*/*" cancel batch_renewal &
daemons+=($!)
once_there_is ".snakemake/spares/$results/sampling_distribution/fits/*" cancel fit_sampling &
daemons+=($!)
once_there_is "$results/analyses/mine/origins/*/.checkpoints/*" \
    sbatch --quiet --partition urgent --exclusive --output /dev/null --wrap true &
daemons+=($!)

# This cluster keeps no accounts, so jobs are watched through squeue.
targets=("${@:-all}" sampling_distribution "$results/renewal/batches/simulation-000.csv")
epitide run "${targets[@]}" analysis_mine --profile "$home/profiles/slurm" --cores 1 \
    --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5 \
    --seconds-between-status-checks 3 --configfile config.yaml --config "${config[@]}"
echo "The sbatch jobs, by their last state:"
squeue -h --states all --partition test -o %T | sort | uniq -c

resumed() { grep -rh -m1 "$1" "$results/logs/$2" || { echo "Nothing in $2 resumed." >&2; exit 1; }; }
resumed "finished by an earlier attempt" renewal
resumed "An earlier attempt had finished" sampling_distribution
resumed "^[1-9].* were made before" analyses
[[ -z $(find .snakemake -type f \( -path '*/steps/*' -o -path '*/spares/*' \)) ]]

epitide backtest --settings mine.yaml --out ../backtest >../backtest.log 2>&1
for table in ../backtest/*.csv; do cmp "$table" "$results/analyses/mine/${table##*/}"; done
echo "The backtest's tables equal those of the command."
[[ -n $reference ]] || (cd "$work/local" && epitide run "${targets[@]}" --config "${config[@]}")

python - "$work/cluster" "${reference:-$work/local}" <<'PYTHON'
import sys
from pathlib import Path

import pandas as pd

cluster, local = map(Path, sys.argv[1:])
tables = sorted(cluster.glob("results/*/*/tables/*.csv"))
tables += cluster.glob("results/*/*/batches/*.csv")
assert tables, "the cluster made no tables"
timed = "second|core_hours|cost_error"
for path in tables:
    both = (pd.read_csv(root / path.relative_to(cluster)) for root in (cluster, local))
    untimed = (table.drop(columns=table.filter(regex=timed).columns) for table in both)
    pd.testing.assert_frame_equal(*untimed, check_exact=True, obj=str(path))
print(f"All {len(tables)} tables equal the local run's, timings aside.")
PYTHON
