"""A one-node Slurm and an sshd, for the user who runs the tests.

Each keeps all its files in the folder that it is given, listens on the loopback address only, and
is a child process that is stopped by its process id.
"""
import contextlib
import getpass
import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

LOOPBACK = "127.0.0.1"
MAX_ARRAY_SIZE = 40
USER = getpass.getuser()
PATH = f"{os.environ['PATH']}:/usr/sbin"


def wait_until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)


def free_ports(count):
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server((LOOPBACK, 0))) for _ in range(count)]
        return [server.getsockname()[1] for server in servers]


def listening_addresses(pid):
    """The addresses on which the process accepts TCP connections, in the kernel's hexadecimal."""
    files = set()
    for link in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            files.add(os.readlink(link))
    rows = [line.split() for table in Path("/proc/net").glob("tcp*")
            for line in table.read_text().splitlines()[1:]]
    return {row[1].split(":")[0] for row in rows
            if row[3] == "0A" and f"socket:[{row[9]}]" in files}


@contextlib.contextmanager
def daemon(name, command, folder, environment, ready=None):
    """Unless `ready` says otherwise, a daemon is ready once it listens."""
    log = folder / f"{name}.out"
    with log.open("w") as output:
        process = subprocess.Popen(command, env=environment, cwd=folder, stdin=subprocess.DEVNULL,
                                   stdout=output, stderr=output)

    def has_started():
        assert process.poll() is None, f"{name} has ended:\n{log.read_text()}"
        return ready() if ready else listening_addresses(process.pid)

    try:
        wait_until(has_started, f"{name}; see {log}")
        loopback = socket.inet_aton(LOOPBACK)
        assert all(bytes.fromhex(address) in (loopback, loopback[::-1])
                   for address in listening_addresses(process.pid))
        yield
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def on_localhost(*command):
    """Slurm can listen only on all addresses or on that of the host's name, so its daemons get a
    namespace in which that name is localhost."""
    as_user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
    return ["unshare", *as_user, "--uts", "sh", "-c", 'hostname localhost && exec "$@"', "sh",
            *command]


@contextlib.contextmanager
def slurm(folder):
    """Gives the environment in which Slurm's commands reach this cluster."""
    controller_port, node_port = free_ports(2)
    key, munge = folder / "munge.key", folder / "munge.socket"
    key.touch(mode=0o600)
    key.write_bytes(os.urandom(128))
    (folder / "slurm.conf").write_text(f"""
ClusterName=paisim
SlurmctldHost=localhost({LOOPBACK})
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={munge}
SlurmUser={USER}
SlurmdUser={USER}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize={MAX_ARRAY_SIZE}
NodeName=localhost NodeAddr={LOOPBACK} CPUs=32
PartitionName=all Nodes=localhost Default=YES
""")
    environment = {"PATH": PATH, "SLURM_CONF": str(folder / "slurm.conf")}

    def ask(*command):
        return subprocess.run(command, env=environment, capture_output=True, text=True).stdout

    munged = ["munged", "--foreground", "--force", f"--key-file={key}", f"--socket={munge}",
              f"--pid-file={folder}/munged.pid", f"--seed-file={folder}/munged.seed"]
    with (daemon("munged", munged, folder, environment, munge.exists),
          daemon("slurmctld", on_localhost("slurmctld", "-D"), folder, environment),
          daemon("slurmd", on_localhost("slurmd", "-D"), folder, environment)):
        wait_until(lambda: ask("sinfo", "-h", "-o", "%T") == "idle\n", f"the node; see {folder}")
        try:
            yield environment
        finally:
            # Jobs would outlive the daemons.
            ask("scancel", "--partition=all")
            wait_until(lambda: ask("squeue", "-h") == "", "the last jobs to end")


@contextlib.contextmanager
def sshd(folder):
    """Gives an ssh command that reaches this server, whatever host it is asked for."""
    [port] = free_ports(1)
    for key in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key],
                       check=True)
    (folder / "known_hosts").write_text(f"server {(folder / 'host.pub').read_text()}")
    (folder / "sshd_config").write_text(f"""
ListenAddress {LOOPBACK}:{port}
HostKey {folder}/host
PidFile {folder}/sshd.pid
AuthorizedKeysFile {folder}/user.pub
AuthenticationMethods publickey
AllowUsers {USER}
DisableForwarding yes
PermitUserRC no
SetEnv HOME={folder}
# The folder for temporary files, above this one, is writable by all.
StrictModes no
""")
    (folder / "ssh_config").write_text(f"""
HostName {LOOPBACK}
Port {port}
HostKeyAlias server
UserKnownHostsFile {folder}/known_hosts
IdentityFile {folder}/user
IdentitiesOnly yes
BatchMode yes
""")
    command = [shutil.which("sshd", path=PATH), "-D", "-e", "-f", folder / "sshd_config"]
    if os.geteuid() == 0:
        # For root, sshd insists on /run/sshd. It gets a /run of its own.
        command = ["unshare", "--mount", "sh", "-c",
                   'mount -t tmpfs tmpfs /run && mkdir /run/sshd && exec "$@"', "sh", *command]
    with daemon("sshd", command, folder, {"PATH": PATH}):
        yield f"ssh -F {folder}/ssh_config"
