#!/usr/bin/env bash
# Starts a one-node Slurm that only loopback can reach, runs a sweep on it, and compares the rows
# with those of a local sweep. Needs root, `pcycle-lab` and `python` with the slurm extra on PATH,
# and Debian's slurm-wlm, munge and iproute2.
set -euo pipefail

# Slurm listens on every interface that it has, so it gets a network with loopback alone.
if [[ -z ${PCYCLE_LAB_ISOLATED:-} ]]; then
    PCYCLE_LAB_ISOLATED=1 exec unshare --net bash "$0"
fi
ip link set lo up
# Its resolver ignores 127.0.0.1 unless loopback has a second address.
ip address add 127.0.0.2/8 dev lo

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    [[ $1 == 0 ]] || tail -n 20 "$work"/*.log
    rm -rf "$work"
}
trap 'stop $?' EXIT
mkdir "$work/state" "$work/spool"

host=$(hostname -s)
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=pcycle
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8192
PartitionName=all Nodes=ALL Default=YES State=UP
EOF

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    $daemon -D >"$work/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in $(seq 30); do
    [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]] && break
    sleep 1
done
[[ $(sinfo --noheader --format %t) == idle ]]

cd "$work"
compare() {
    pcycle-lab "$@" "out=local-$1" >/dev/null
    pcycle-lab "$@" "out=cluster-$1" hydra/launcher=slurm hydra.launcher.array_parallelism=4 >/dev/null
    python - "local-$1" "cluster-$1" <<'END'
import sys

from pcycle_lab import read_runs
from pcycle_lab.model.kinds import TASK_KINDS

results = [column for kind in TASK_KINDS.values() for column in kind.results.values()]
varying = [column.name for column in results if column.is_effort] + ["workers"]
local, cluster = (read_runs(folder).drop(columns=varying, errors="ignore") for folder in sys.argv[1:])
assert len(local) == 40 and local.equals(cluster), local.compare(cluster)
print(f"All {len(local)} rows equal those of the local sweep.")
END
}
compare run -m method=er,ts,ilp,colgen max_hops=4,5 traffic=centralized 'seed=range(5)'
compare simulate -m scheme=none,dedicated,shared,pcycle spectrum=wavelengths,slots load_erlang=900 'seed=range(5)'
echo "Slurm completed $(scontrol show jobs | grep -cE 'JobState=COMPLET') jobs."
