#!/usr/bin/env bash
# Runs 20 reviews on a one-node SLURM that it starts and stops, and compares results.json with a local run.
# As root, with Debian's slurm-wlm and munge, and hetflow[slurm] on the PATH:
#   benchmarks/slurm.sh FOLDER_OF_REVIEWS
set -euo pipefail
reviews=$(realpath "$1")

# A network of its own, with loopback alone, keeps SLURM's ports away from every other interface.
# Mounts of its own let it have /etc/slurm, the one place where jobs look for the config.
if [ -z "${HETFLOW_ISOLATED:-}" ]; then
    HETFLOW_ISOLATED=1 exec unshare --net --mount "$0" "$reviews"
fi
ip link set lo up
# Without some address beside 127.0.0.1, the resolver tells SLURM that the machine has no IPv4.
ip address add 127.0.0.2/8 dev lo

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    scancel --user root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    [ -n "${KEEP:-}" ] && echo "kept $work" || rm -rf "$work"
}
trap stop EXIT

node=$(hostname -s)
mkdir "$work"/{etc,state,spool,data}
mount --bind "$work/etc" /etc/slurm
cat > /etc/slurm/slurm.conf <<CONF
ClusterName=hetflow
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
MpiDefault=none
MinJobAge=3600
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
head -c 128 /dev/urandom > "$work/munge.key"
chmod 600 "$work/munge.key"
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munge.seed" > "$work/munged.log" 2>&1 &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    $daemon -D > "$work/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in $(seq 20); do
    [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ] && ready=1 && break
    sleep 1
done
[ -n "${ready:-}" ] || { tail "$work"/*.log; echo "SLURM did not start"; exit 1; }

# This cluster keeps no accounts, so the state of jobs comes from squeue.
find "$reviews" -name '*.csv' | sort | sed -n 1,20p | xargs -d '\n' cp -t "$work/data"
hetflow run "$work/data" -d "$work/cluster" --formats html -- --profile slurm --slurm-status-command squeue > "$work/cluster.log" 2>&1 ||
    { tail -40 "$work/cluster.log"; exit 1; }
hetflow run "$work/data" -d "$work/local" --formats html --quiet > /dev/null

same=0
for results in "$work"/local/reports/*/results.json; do
    cmp "$results" "${results/\/local\//\/cluster\/}"
    same=$((same + 1))
done
echo "$same reviews gave the same results.json in $(squeue --noheader --states=CD | wc -l) SLURM jobs as locally"
