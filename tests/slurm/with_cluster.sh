#!/usr/bin/env bash
# Run a command beside a one-node Slurm that has only a loopback network. Needs root on Debian.
set -euo pipefail

configuration() {
    cat <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$1/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
StateSaveLocation=$1/state
SlurmdSpoolDir=$1/spool
SlurmctldPidFile=$1/slurmctld.pid
SlurmdPidFile=$1/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=6 RealMemory=64000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
}

install_packages() {
    # Without a config the clients would ask DNS for one, and without this policy the daemons would start.
    mkdir -p /etc/slurm
    [ -e /etc/slurm/slurm.conf ] || configuration /nonexistent > /etc/slurm/slurm.conf
    if [ ! -e /usr/sbin/policy-rc.d ]; then
        printf '#!/bin/sh\nexit 101\n' > /usr/sbin/policy-rc.d
        chmod +x /usr/sbin/policy-rc.d
        trap 'rm -f /usr/sbin/policy-rc.d' EXIT
    fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge iproute2 > /dev/null
}

export PATH="$PATH:/usr/sbin:/sbin"
if [ "${1:-}" != --inside ]; then
    [ "$(id -u)" = 0 ] || { echo "The Slurm test needs root, to install Slurm and to isolate it." >&2; exit 1; }
    for program in slurmctld slurmd sbatch munged ip; do
        command -v "$program" > /dev/null || (install_packages)
    done
    # In a namespace of its own, every process of the cluster ends when this script does.
    exec unshare --uts --net --mount --pid --fork --mount-proc --kill-child "$0" --inside "$@"
fi
shift

state=$(mktemp -d)
trap 'rm -rf "$state"' EXIT
chmod 755 "$state"
mkdir "$state"/{state,spool,etc}
configuration "$state" > "$state/etc/slurm.conf"
mount --bind "$state/etc" /etc/slurm
hostname localhost
ip link set lo up
# With 127.0.0.1 alone, the C library takes the host to have no IPv4 and resolves nothing.
ip address add 127.0.0.2/8 dev lo

mungekey --create --keyfile "$state/munge.key"
munged --force --key-file "$state/munge.key" --socket "$state/munge.socket" --pid-file "$state/munge.pid" \
    --log-file "$state/munge.log" --seed-file "$state/munge.seed"
slurmctld -L "$state/slurmctld.log"
slurmd -L "$state/slurmd.log"
while [ "$SECONDS" -lt 60 ]; do
    [ "$(sinfo --noheader --format %T 2> /dev/null)" = idle ] && { "$@"; exit; }
    sleep 0.5
done
tail "$state"/*.log >&2
exit 1
