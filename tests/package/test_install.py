"""What is installed works by itself: from the .deb, and from a clone that is then removed."""
import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from support.cli import ROOT, STRICT, run

pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
APP = "org.inkbench.Inkbench"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """One build serves both: it is packaged, and then installed elsewhere without the window."""
    folder = tmp_path_factory.mktemp("installed")
    source = folder / "source"
    run("git", "clone", "--quiet", ROOT.as_uri(), source)
    # Optimising would double the time of this suite, and the others run an optimised build.
    env = {**os.environ, "CFLAGS": "-O0"}
    options = [f"--prefix={folder}/any prefix", "-Dgui=disabled", "-Dtests=disabled"]
    if shutil.which("dpkg-deb"):
        run(source / "scripts/package", folder / "dist", env=env)
        (package,) = folder.glob("dist/*.deb")
        run("dpkg-deb", "--extract", package, folder / "root")
        options.append("--reconfigure")
    run("meson", "setup", "build-package", *options, cwd=source, env=env)
    run("meson", "install", "-C", "build-package", cwd=source)
    shutil.rmtree(source)
    return folder


@pytest.fixture
def from_deb(installed):
    if not shutil.which("dpkg-deb"):
        pytest.skip("not Debian or Ubuntu")
    return installed / "root/usr"


@pytest.fixture
def from_clone(installed):
    return installed / "any prefix"


@pytest.mark.parametrize("origin", ["from_deb", "from_clone"])
def test_the_main_job_runs(ink, request, origin):
    prefix = request.getfixturevalue(origin)
    ink.program = str(prefix / "bin/inkbench")
    assert "gtk" not in run("ldd", ink.program)
    driver = prefix / "share/inkbench/examples/vendor-driver.c"
    ink("import", driver, "--array", "WF_FULL_2IN13", "-o", "p.ink.json")
    assert "dc-balance" in ink("check", "p.ink.json").out
    assert "epd_bands" in ink("export", "p.ink.json", "--format", "c").out
    assert ink.json("upload", "p.ink.json", "--port", "virtual")["measured_ms"] > 1720


def test_the_manuals_program_builds_against_the_library(ink, from_clone):
    (program,) = re.findall(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)
    Path("report.c").write_text(program)
    (description,) = from_clone.glob("**/inkbench.pc")
    folder = description.parents[1]
    env = {**os.environ, "PKG_CONFIG_PATH": str(description.parent), "LD_LIBRARY_PATH": str(folder)}
    build = f"eval cc {' '.join(STRICT)} report.c $(pkg-config --cflags --libs inkbench) -o report"
    run("sh", "-c", build, env=env)

    example = from_clone / "share/inkbench/examples/ssd1680.ink.json"
    assert "cold: 4100 ms" in run("./report", example, "virtual", env=env)
    symbols = run("nm", "-D", "--defined-only", folder / "libinkbench.so")
    declared = re.findall(r"\b(inkbench_\w+)\(", (from_clone / "include/inkbench.h").read_text())
    assert set(re.findall(r" T (\w+)", symbols)) == set(declared)
    flags = run("pkg-config", "--cflags", "gio-2.0").split()
    run(
        "g++",
        "-fsyntax-only",
        "-Wall",
        "-Werror",
        *flags,
        "-x",
        "c++",
        from_clone / "include/inkbench.h",
    )


def test_the_package_is_whole(from_deb):
    for pattern in [
        "lib/**/libinkbench.so.0",
        "lib/udev/rules.d/70-inkbench.rules",
        "share/inkbench/firmware/inkbench-adapter-uno.hex",
        "share/inkbench/panels/se0352n14.json",
        "share/inkbench/schemas/job.schema.json",
        "share/doc/inkbench/docs/adapter.md",
        f"share/icons/hicolor/scalable/apps/{APP}.svg",
    ]:
        assert list(from_deb.glob(pattern)), pattern
    version = run(from_deb / "bin/inkbench-gui", "--version").split()[1]
    run("desktop-file-validate", from_deb / f"share/applications/{APP}.desktop")
    run("update-mime-database", from_deb / "share/mime")
    assert "*.ink.json" in (from_deb / "share/mime/globs2").read_text()

    metainfo = from_deb / f"share/metainfo/{APP}.metainfo.xml"
    said = subprocess.run(
        ["appstreamcli", "validate", "--no-net", metainfo], capture_output=True, text=True
    ).stdout
    # The project has no home page to name.
    assert set(re.findall(r"^[EW]: \S+ (\S+)", said, re.M)) <= {"url-homepage-missing"}
    assert f'version="{version}"' in metainfo.read_text()

    for page, words in ("inkbench", "--accept-imbalance"), ("inkbench-gui", "--example"):
        done = subprocess.run(
            ["man", "--warnings", "-l", from_deb / f"share/man/man1/{page}.1.gz"],
            capture_output=True,
            text=True,
        )
        assert words in done.stdout and not done.stderr

    dist = from_deb.parents[1] / "dist"
    assert "libadwaita" in run("dpkg-deb", "--field", next(dist.glob("*.deb")), "Depends")
    with tarfile.open(dist / f"inkbench-{version}.tar.xz") as tarball:
        assert f"inkbench-{version}/meson.build" in tarball.getnames()


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("ba", "band balance"),
        ("otp re", "read restore"),
        ("jig run j --co", "--count"),
        ("new --chip uc", "uc8159 uc8253 uc8151 uc8151d uc8176 uc8179"),
        ("new --panel se", "se0352n14"),
        ("export p --format py", "python"),
    ],
)
def test_bash_completes(from_clone, typed, offered):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _inkbench "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    completion = from_clone / "share/bash-completion/completions/inkbench"
    assert (
        run("bash", "-c", script, completion, from_clone / "bin/inkbench", *typed.split()).strip()
        == offered
    )
