"""A PostgreSQL server of the tests' own, in a temporary folder and on a Unix socket there."""
import glob
import os
import pwd
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import quote


def programs():
    """The folder of the server's programs, or None."""
    found = shutil.which("initdb") or max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default="")
    return Path(found).resolve().parent if found else None


class Server:
    def __init__(self, fsync=False):
        self.folder = Path(tempfile.mkdtemp(prefix="inkbench-pg-"))
        self.user = {}
        self.databases = 0
        self.options = f"-c listen_addresses= -k {self.folder} -p 5432 -c fsync={int(fsync)}"
        # The server will not run as root.
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            self.user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        self.call("initdb", "-D", "data", "-U", "jig", "-A", "trust", "-N", "-E", "UTF8")
        rules = self.folder / "data" / "pg_hba.conf"
        rules.write_text("local all guarded scram-sha-256\nlocal all all trust\n")
        self.start()

    def call(self, program, *args, check=True):
        done = subprocess.run(
            [programs() / program, *args],
            cwd=self.folder,
            env={"LC_ALL": "C", "PATH": "/usr/bin:/bin"},
            capture_output=True,
            text=True,
            **self.user,
        )
        if check and done.returncode != 0:
            raise RuntimeError(done.stdout + done.stderr)
        return done.stdout

    def start(self):
        self.call("pg_ctl", "-D", "data", "-l", "log", "-t", "200", "-o", self.options, "start")

    def crash(self, check=True):
        self.call("pg_ctl", "-D", "data", "-m", "immediate", "stop", check=check)

    def remove(self):
        self.crash(check=False)
        shutil.rmtree(self.folder)

    def uri(self, database, user="jig"):
        return f"postgresql://{user}@{quote(str(self.folder), safe='')}:5432/{database}"

    def sql(self, uri, statement):
        return self.call("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", statement, uri).strip()

    def database(self):
        self.databases += 1
        self.sql(self.uri("postgres"), f"CREATE DATABASE line{self.databases}")
        return self.uri(f"line{self.databases}")
