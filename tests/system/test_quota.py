"""How many threads a call gets."""

import os
from pathlib import Path

import pytest
from linux_files import library
from support import needs_linux, python, script

pytestmark = needs_linux
UNLIMITED = 2**31 - 1
# A forked child starts with no pool, so each count is that of one call alone.
THREADS = """
        import os
        os.environ.pop("OMP_NUM_THREADS", None)
        sangi.install()
        x, cpus = np.ones((4096, 1024), "F"), sorted(os.sched_getaffinity(0))
        def threads(x, mask=cpus, **options):
            if child := os.fork():
                return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            os.sched_setaffinity(0, mask)
            before = len(os.listdir("/proc/self/task"))
            scipy.fft.fft2(x, **options)
            os._exit(min(32, 1 + len(os.listdir("/proc/self/task")) - before))
"""


def usable():
    return min(len(os.sched_getaffinity(0)), library().quota_cpus(b"/proc/self"), 32)


def test_worker_counts():
    source = f"""{THREADS}
        print(threads(x), threads(x[:8, :8], workers=2), threads(x, workers=-os.cpu_count()))
        for workers in 2, -1:
            with scipy.fft.set_workers(workers):
                print(threads(x), threads(x, workers=1))
        print(threads(x, workers=-1), threads(x, workers=10**9))
    """
    counts = list(map(int, script(source).stdout.split()))
    assert counts == [1, 1, 1, min(2, usable()), 1, usable(), 1, usable(), usable()]


@pytest.mark.parametrize(("value", "cap"), [("1", 1), (" 1,4", 1), ("0", 99), ("", 99), ("x", 99)])
def test_openmps_variable_caps_negative_workers(value, cap):
    source = f"""{THREADS}
        scipy.fft.fft2(x, workers=-1)
        os.environ["OMP_NUM_THREADS"] = {value!r}
        print(threads(x, workers=-1), threads(x, workers=2))
        sangi.patch()
        for workers in -1, 2:
            with scipy.fft.set_workers(workers):
                print(threads(x))
    """
    counts = list(map(int, script(source).stdout.split()))
    assert counts == [min(cap, usable()), min(2, usable())] * 2


@pytest.mark.parametrize("first", ["threadpoolctl", "sangi_backend"])
def test_threadpoolctl_lists_and_limits(first):
    source = f"""if True:
        import {first}, threadpoolctl, numpy as np, scipy.fft, sangi_backend as sangi
        {THREADS}
        (ours,) = [it for it in threadpoolctl.threadpool_info() if it["user_api"] == "sangi"]
        assert (ours["num_threads"], ours["version"]) == (os.cpu_count(), sangi.__version__)
        for choice in None, "sangi", "blas":
            with threadpoolctl.threadpool_limits(1, choice), scipy.fft.set_workers(2):
                print(threads(x), threads(x, workers=2), threads(x, workers=-1))
        print(threads(x, workers=-1))
    """
    counts = list(map(int, python("-c", source).stdout.split()))
    assert counts == [1] * 6 + [min(2, usable())] * 2 + [usable()] * 2


def test_threadpoolctl_shows_openmps_variable_and_leaves_no_limit_behind():
    source = f"""{THREADS}
        import threadpoolctl
        os.environ["OMP_NUM_THREADS"] = "1"
        listed = threadpoolctl.threadpool_info()
        print(*(it["num_threads"] for it in listed if it["user_api"] == "sangi"))
        with threadpoolctl.threadpool_limits(1):
            print(threads(x, workers=2))
        print(threads(x, workers=2))
    """
    assert script(source).stdout.split() == ["1", "1", str(min(2, usable()))]


@pytest.mark.parametrize(("workers", "variable", "cap"), [(2, "1", 2), (-1, "1", 1), (-1, "", 99)])
def test_run_gives_its_workers_to_numpy_alone(tmp_path, workers, variable, cap):
    (path := tmp_path / "job.py").write_text(
        "import os, sys, numpy\n"
        "before = len(os.listdir('/proc/self/task'))\n"
        "numpy.fft.fft2(numpy.ones((4096, 1024), 'F'))\n"
        "print(min(32, 1 + len(os.listdir('/proc/self/task')) - before), 'scipy' in sys.modules)"
    )
    command = "-m", "sangi_backend", "run", "--patch", f"--workers={workers}", path
    assert python(*command, OMP_NUM_THREADS=variable).stdout == f"{min(cap, usable())} False\n"


def test_affinity_narrowed_after_import():
    source = f"""{THREADS}
        scipy.fft.fft2(x, workers=-1)
        print(*(threads(x, cpus[:1], workers=workers) for workers in (-1, 2, -os.cpu_count())))
    """
    assert script(source).stdout.split() == ["1", "1", "1"]


def test_affinity_widened_after_first_call():
    source = f"""{THREADS}
        os.sched_setaffinity(0, cpus[:1])
        before = len(os.listdir("/proc/self/task"))
        for mask in cpus[:1], cpus:
            os.sched_setaffinity(0, mask)
            scipy.fft.fft2(x, workers=-1)
            print(min(32, 1 + len(os.listdir("/proc/self/task")) - before))
    """
    assert script(source).stdout.split() == ["1", str(usable())]


def version1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("groups", "root", "files", "expected"),
    [
        ("0::/", "/", {"v2/cpu.max": "max 100000"}, UNLIMITED),
        ("0::/", "/", {"v2/cpu.max": "150000 100000"}, 2),
        ("0::/a", "/", {"v2/a/cpu.max": "1000 100000"}, 1),
        ("0::/a/b", "/", {"v2/a/cpu.max": "300000 100000", "v2/a/b/cpu.max": "8000 1000"}, 3),
        ("0::/a", "/", {"v2/b/cpu.max": "100000 100000"}, UNLIMITED),
        ("0::/", "/", {"v2/cpu.max": "100000 0"}, UNLIMITED),
        ("2:cpu,cpuacct:/a\n0::/", "/", version1("v1/a", "-1"), UNLIMITED),
        ("2:cpu,cpuacct:/a\n0::/", "/", version1("v1/a", "400000"), 4),
        ("2:cpuacct,cpu:/box/a:b", "/box", version1("v1/a:b", "200000"), 2),
        ("2:cpu:/box", "/box", version1("v1", "200000"), 2),
        ("2:cpu:/boxes", "/box", version1("v1", "200000"), UNLIMITED),
        ("3:cpuset:/a\n2:cpu:/", "/", version1("v1/a", "200000"), UNLIMITED),
        ("nonsense\n\n1:", "/", {}, UNLIMITED),
    ],
)
def test_quota(tmp_path, groups, root, files, expected):
    mount = f"{tmp_path}/control groups"
    for name, text in files.items():
        Path(mount, name).parent.mkdir(parents=True, exist_ok=True)
        Path(mount, name).write_text(text + "\n")
    escaped = mount.replace(" ", r"\040")
    (tmp_path / "cgroup").write_text(groups + "\n")
    (tmp_path / "mountinfo").write_text(
        "1 0 8:1 / / rw - ext4 /dev/root rw\nshort - cgroup2\n"
        f"2 1 0:2 {root} {escaped}/v1 rw shared:1 - cgroup cgroup rw,cpu,cpuacct\n"
        f"3 1 0:3 {root} {escaped}/v2 rw - cgroup2 cgroup2 rw\n"
    )
    assert library().quota_cpus(bytes(tmp_path)) == expected
    assert library().quota_cpus(bytes(tmp_path / "missing")) == UNLIMITED
