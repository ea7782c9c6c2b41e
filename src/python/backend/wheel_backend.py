"""Builds the wheel and the archives. pip calls it to install from a clone or a git URL, and so does tools/publish."""

import argparse
import base64
import hashlib
import platform
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[3]
VERSION = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")

# The oldest system of each kind that .NET 10 runs on.
TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
}


def own_runtime() -> str:
    system = {"Windows": "win", "Darwin": "osx"}.get(platform.system(), "linux")
    return f"{system}-{'arm64' if platform.machine().lower() in ('arm64', 'aarch64') else 'x64'}"


def publish(folder: Path, runtime: str, kind: str, *properties: str) -> None:
    if shutil.which("dotnet") is None:
        raise SystemExit("Building Continuation needs the .NET 10 SDK. A wheel that is already built needs none.")
    places = ["--output", str(folder), "--artifacts-path", str(ROOT / "artifacts" / kind)]
    options = ["--configuration", "Release", "--nologo", "--verbosity", "quiet"]
    options += ["--use-current-runtime"] if runtime == own_runtime() else ["--runtime", runtime]
    subprocess.run(["dotnet", "publish", str(ROOT / "src/Continuation.Cli"), *places, *options, *properties], check=True)
    for extra in [*folder.glob("*.pdb"), *folder.glob("*.xml"), *folder.glob("*.dbg")]:
        extra.unlink()


def build_executable(folder: Path, runtime: str) -> str:
    """Fills a folder that needs no .NET, and returns the platform tag of a wheel that holds it."""
    if not (runtime == own_runtime() == "linux-x64" and shutil.which("clang")):
        # The runtime compiles what is hot for the processor that it finds.
        # Code that reflection would make is switched off, since collecting it crashes under Wine.
        publish(folder, runtime, "self-contained", "--self-contained", "-p:PublishReadyToRun=true", "-p:DynamicCodeSupport=false")
        return TAGS[runtime]

    # Native code is for one instruction set, so there are two executables. It needs a C library as new as this system's.
    publish(folder, runtime, "native-baseline", "-p:Native=true")
    (folder / "continuation").rename(folder / "continuation-baseline")
    publish(folder, runtime, "native", "-p:Native=true", "-p:IlcInstructionSet=x86-64-v3")
    return f"manylinux_{platform.libc_ver()[1].replace('.', '_')}_x86_64"


def files_in(folder: Path, prefix: str) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            yield f"{prefix}/{path.relative_to(folder).as_posix()}", path.read_bytes()


def write_zip(path: Path, files: dict[str, bytes]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            is_program = Path(name).name in ("continuation", "continuation-baseline")
            entry.create_system, entry.external_attr = 3, (0o100755 if is_program else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def metadata() -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {VERSION}", f"Summary: {project['description']}"]
    lines += [f"Requires-Python: {project['requires-python']}", "Description-Content-Type: text/markdown"]
    lines += [f"Requires-Dist: {name}" for name in project["dependencies"]]
    for extra, names in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f"Requires-Dist: {name}; extra == '{extra}'" for name in names)]
    return "\n".join([*lines, "", (ROOT / "README.md").read_text("utf-8")])


def pack_wheel(executable: Path, tag: str, destination: Path) -> str:
    info = f"continuation-{VERSION}.dist-info"
    files = dict(files_in(executable, "continuation_tool/bin"))
    for package in ("continuation", "continuation_tool"):
        files.update(files_in(ROOT / "src/python" / package, package))
    files[f"{info}/METADATA"] = metadata().encode()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: continuation\nRoot-Is-Purelib: false\nTag: py3-none-{tag}\n".encode()
    )
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\ncontinuation = continuation_tool:main\n"
    record = "".join(
        f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip('=')},{len(content)}\n"
        for name, content in files.items()
    )
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    name = f"continuation-{VERSION}-py3-none-{tag}.whl"
    write_zip(destination / name, files)
    return name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    """The hook of PEP 517."""
    with tempfile.TemporaryDirectory() as scratch:
        return pack_wheel(Path(scratch), build_executable(Path(scratch), own_runtime()), Path(wheel_directory))


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/publish --wheel", description="Builds a wheel and an archive for each system.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runtime", action="append", choices=TAGS, help="this system unless given; repeatable")
    arguments = parser.parse_args()
    for runtime in arguments.runtime or [own_runtime()]:
        with tempfile.TemporaryDirectory() as scratch:
            built = Path(scratch)
            print(arguments.folder / pack_wheel(built, build_executable(built, runtime), arguments.folder))
            write_zip(arguments.folder / f"continuation-{VERSION}-{runtime}.zip", dict(files_in(built, "continuation")))


if __name__ == "__main__":
    main()
