"""Containers, other systems than this one, and paths as they are typed on Windows."""

import os
import platform

import pytest

import proofstress
from proofstress import InputError, machine, system_libraries
from proofstress.cases import bundled

V1 = "cpu,cpuacct/docker/a/cpu.cfs_{}_us"


@pytest.mark.parametrize(
    ("own", "limits", "cores"),
    [
        ("0::/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "20000 100000"}, 1),
        ("0::/pod/job", {"pod/cpu.max": "250000 100000", "pod/job/cpu.max": "max 100000"}, 3),
        ("0::/job", {"other/cpu.max": "100000 100000"}, 64),
        (
            "3:cpu,cpuacct:/docker/a",
            {V1.format("quota"): "400000", V1.format("period"): "100000"},
            4,
        ),
        ("3:cpu,cpuacct:/docker/a", {V1.format("quota"): "-1", V1.format("period"): "100000"}, 64),
        ("3:cpu:/unseen", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "10000"}, 5),
    ],
)
def test_a_container_s_quota_of_processor_time(tmp_path, monkeypatch, own, limits, cores):
    files = {"proc/self/cgroup": own} | {f"sys/fs/cgroup/{name}": limits[name] for name in limits}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert (machine.cores(), machine.threads()) == (cores, min(cores, 8))


@pytest.mark.parametrize(
    ("system", "release", "installer"),
    [
        ("Linux", {"ID": "linuxmint", "ID_LIKE": "ubuntu debian"}, "apt-get"),
        ("Linux", {"ID": "rocky", "ID_LIKE": "rhel centos fedora"}, "dnf"),
        ("Linux", {"ID": "arch"}, "pacman"),
        ("Linux", {"ID": "nixos"}, None),
        ("Windows", {"ID": "debian"}, None),
        ("Darwin", {"ID": "debian"}, None),
    ],
)
def test_advice_names_only_this_system_s_installer(monkeypatch, system, release, installer):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: release)
    for advice in (system_libraries.for_meshing(), system_libraries.for_rendering()):
        named = [each for each in ("apt-get", "dnf", "pacman") if each in advice]
        assert named == [installer] * bool(installer)


@pytest.mark.parametrize(
    ("typed", "advised"),
    [
        (r'"C:\Users\me\plate.step"', '"C:/Users/me/plate.step"'),
        (r'"cad\plate.step"', '"cad/plate.step"'),
        (r'"cad\bracket.step"', '"cad/bracket.step"'),
        (r'"cad\new\test.step"', '"cad/new/test.step"'),
        (r'"\\server\cad\plate.step"', '"//server/cad/plate.step"'),
        (r'"cad\\plate.step"', '"cad/plate.step"'),
        (r"'cad\plate.step'", '"cad/plate.step"'),
    ],
)
def test_a_backslash_in_a_path_gets_the_line_to_type(tmp_path, typed, advised):
    text = bundled.example("elliptic-plate").read_text("utf-8")
    (case := tmp_path / "case.toml").write_text(
        text.replace('"elliptic-plate.step"', typed), "utf-8"
    )
    with pytest.raises(InputError, match="backslash") as refusal:
        proofstress.run(case, hand_only=True)
    assert advised in str(refusal.value)
    assert str(refusal.value).replace("\n", "").isprintable()
