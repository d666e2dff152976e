import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import psutil
import pytest
from scipy import stats

import spectralfc as sfc
from spectralfc.cohort.people import find_people
from spectralfc.cohort.running import Request, run
from spectralfc.cohort.tasks import Place
from spectralfc.io.options import LoadOptions
from spectralfc.simulation import brainlike


@pytest.fixture
def folder(cohort_folder, tmp_path):
    (tmp_path / "scans").mkdir()
    for path in sorted(cohort_folder.glob("sub-*"))[:5]:
        shutil.copy(path, tmp_path / "scans")
    return tmp_path / "scans"


def analyse(folder, **request):
    people = find_people(folder, LoadOptions(tr=1))[0]
    with ThreadPoolExecutor(1) as executor:
        quality = run(people, Place(folder.parent / "out"), Request(**request), executor, None)
    return quality.set_index("participant_id")


def rewrite(path, change):
    change(pd.read_csv(path, sep="\t")).to_csv(path, sep="\t", index=False)


def test_a_bad_file_costs_one_person_and_a_rerun_does_only_what_changed(folder):
    (folder / "sub-02_timeseries.tsv").write_text("not a scan")
    first = analyse(folder)
    assert list(first["status"]) == ["fitted", "failed", "fitted", "fitted", "fitted"]
    assert "sub-02_timeseries.tsv" in first["problem"]["sub-02"]

    out = folder.parent / "out"
    rewrite(folder / "sub-03_timeseries.tsv", lambda table: table[:300])
    (out / "sub-04.h5").write_bytes(b"cut short")
    (out / ".partial-0.tmp").touch()
    assert list(analyse(folder)["status"]) == ["kept", "failed", "fitted", "fitted", "kept"]
    assert not list(out.glob(".partial*"))
    assert "kept" not in set(analyse(folder, options={"method": "nodewise"})["status"])


def test_all_share_regions_and_windows(folder):
    rewrite(folder / "sub-01_timeseries.tsv", lambda table: table.assign(**{"Area 5": 0}))
    rewrite(folder / "sub-02_timeseries.tsv", lambda table: table.iloc[:250, ::-1])
    rewrite(folder / "sub-03_timeseries.tsv", lambda table: table.iloc[:, :4])
    assert list(analyse(folder).query("status == 'failed'").index) == ["sub-03"]
    results = [sfc.read_result(path) for path in (folder.parent / "out").glob("*.h5")]
    layouts = {(*r.regions["name"], *r.frequencies, r.settings.half_width) for r in results}
    assert len(results) == 4 and len(layouts) == 1 and "Area 5" not in layouts.pop()
    assert all(result.significant[0, 2, 3] for result in results)


def test_longer_scans_get_the_same_bias_as_shorter_ones(tmp_path):
    process, rng = brainlike(), np.random.default_rng(0)
    (folder := tmp_path / "scans").mkdir()
    for person in range(30):
        np.save(folder / f"sub-{person:02}.npy", process.scan(2400 if person % 2 else 600, rng))
    analyse(folder, frequencies=[0.1])
    values = sfc.analyze_group(tmp_path / "out", permutations=1).person_values(all_pairs=True)
    comparable = values["real"].to_numpy().reshape(30, -1)
    paths = sorted((tmp_path / "out").glob("*.h5"))
    own = np.array([sfc.read_result(path).pairs(0).value.real for path in paths])
    true = process.edges(0.07)[np.triu_indices(94, 1)]
    biased, even = (
        np.mean(stats.ttest_ind(v[::2], v[1::2]).statistic[true] ** 2) for v in (own, comparable)
    )
    assert biased > 1.7 and even < 1.35
    found = stats.false_discovery_control(stats.ttest_1samp(comparable, 0).pvalue) < 0.05
    assert (found & ~true).sum() < 0.12 * found.sum()


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (
            ["sub-a_ses-1_run-1.tsv", "sub-a_ses-1_run-2.tsv", "sub-a_ses-2.tsv"],
            {"sub-a_ses-1": 2, "sub-a_ses-2": 1},
        ),
        (
            ["sub-01a.tsv", "sub-01b.tsv", "out/.spectralfc", "out/x.tsv"],
            {"sub-01a": 1, "sub-01b": 1},
        ),
        (["sub-1/func/rest.csv", "sub-2/func/rest.csv"], {"sub-1": 1, "sub-2": 1}),
        (["all/ann/a.csv", "all/ann/b.csv", "all/bo b/a.csv"], {"ann": 2, "bo_b": 1}),
        (["100_REST1.npy", "100_REST2.npy", "200_REST1.npy"], {"100": 2, "200": 1}),
        (
            ["NYU_0051_rois_aal.1D", "NYU_0052_rois_aal.1D"],
            {"NYU_0051_rois_aal": 1, "NYU_0052_rois_aal": 1},
        ),
    ],
)
def test_people_are_found(tmp_path, names, expected):
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    people = find_people(tmp_path, LoadOptions())[0]
    assert {person.name: len(person.paths) for person in people} == expected


def test_a_manifest_cannot_name_a_result_outside_the_folder(tmp_path):
    (tmp_path / "list.csv").write_text(
        "Subject;File;TR\n../x;a.csv;0,8\n../x;b.csv;0,8\nY;c.csv;\n"
    )
    first, second = find_people(tmp_path / "list.csv", LoadOptions(tr=2))[0]
    assert (first.name, len(first.paths), float(first.options["tr"])) == ("_x", 2, 0.8)
    assert second.options["tr"] == 2


def test_a_manifest_that_gives_one_person_two_trs_is_refused(tmp_path):
    (tmp_path / "list.csv").write_text("id,path,tr\nann,a.csv,0.8\nann,b.csv,2\n")
    with pytest.raises(sfc.InputError, match="ann the repetition times"):
        find_people(tmp_path / "list.csv", LoadOptions())


def test_a_real_scheduler_survives_a_killed_worker(cohort_folder, tmp_path):
    from distributed import LocalCluster

    anywhere = "127.0.0.1:0"
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=anywhere,
        worker_dashboard_address=anywhere,
    ) as cluster:

        def kill_midway(done, total):
            if done == total // 2 + 2:
                psutil.Process(cluster.workers[0].pid).kill()

        options = {"tr": 1, "scheduler": cluster.scheduler_address, "progress": kill_midway}
        quality = sfc.analyze_cohort(cohort_folder, tmp_path, [0.1], **options)
    assert set(quality["status"]) <= {"fitted", "kept"}
    assert len([sfc.read_result(path) for path in tmp_path.glob("*.h5")]) == 16


def test_local_workers_open_no_port_and_outlive_a_death(cohort_folder, tmp_path):
    listening, before = set(), set(psutil.Process().children(recursive=True))

    def look(done, total):
        workers = set(psutil.Process().children(recursive=True)) - before
        for process in workers:
            with suppress(psutil.Error):
                listening.update(c for c in process.net_connections() if c.status == "LISTEN")
        if done == 4:
            next(p for p in workers if "popen_loky" in " ".join(p.cmdline())).kill()

    quality = sfc.analyze_cohort(cohort_folder, tmp_path, [0.1], tr=1, workers=2, progress=look)
    failed = quality.query("status == 'failed'")
    assert not listening and len(failed) <= 1 and failed["problem"].str.contains("died").all()


def test_workers_write_what_one_thread_writes(folder, tmp_path):
    results = []
    for workers in (1, 2):
        sfc.analyze_cohort(folder, out := tmp_path / str(workers), [0.1], tr=1, workers=workers)
        results.append(sfc.read_result(min(out.glob("*.h5"))))
    alone, shared = results
    assert alone.notes == shared.notes and len(alone.edges())
    pd.testing.assert_frame_equal(alone.edges(), shared.edges())
    for table in ("regions", "windows", "scans", "spectrum"):
        pd.testing.assert_frame_equal(getattr(alone, table), getattr(shared, table))


def test_a_second_run_on_one_folder_is_refused(folder, tmp_path):
    refusals = []

    def start_another(done, total):
        if done == 1:
            with pytest.raises(sfc.InputError, match="Another cohort run") as refusal:
                sfc.analyze_cohort(folder, tmp_path / "out", [0.2], tr=1)
            refusals.append(refusal)

    sfc.analyze_cohort(folder, tmp_path / "out", [0.1], tr=1, progress=start_another)
    again = sfc.analyze_cohort(folder, tmp_path / "out", [0.1], tr=1)
    assert refusals and set(again["status"]) == {"kept"}


def test_a_plain_script_runs_once_and_ctrl_c_is_one_line(cohort_folder, tmp_path):
    call = f"sfc.analyze_cohort({str(cohort_folder)!r}, 'out', [0.1], tr=1, workers=2)"
    (tmp_path / "script.py").write_text(f"import spectralfc as sfc\nprint('started')\n{call}")
    pipes = {"cwd": tmp_path, "text": True, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    assert subprocess.run([sys.executable, "script.py"], check=True, **pipes).stdout == "started\n"

    flags = ["cohort", cohort_folder, "--tr", "1", "--workers", "2", "--out", "other"]
    command = [sys.executable, "-m", "spectralfc", *flags]
    # A shell's background job ignores Ctrl-C, and would pass that on to the command.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, start_new_session=True, preexec_fn=heed, **pipes) as process:
        while len(psutil.Process(process.pid).children()) < 3:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate()[1].strip() == "Stopped. What was finished is kept."


def test_repetition_times_come_from_a_table_and_motion_from_the_files(tmp_path):
    rng = np.random.default_rng(0)
    for number in (1, 2, 3):
        run = tmp_path / f"sub-0{number}_task-rest"
        np.savetxt(f"{run}_timeseries.tsv", rng.standard_normal((200, 4)), delimiter="\t")
    motion = pd.DataFrame({"trans_x": 0, "framewise_displacement": [np.nan] + [0.25] * 199})
    confounds = tmp_path / "sub-01_task-rest_desc-confounds_timeseries.tsv"
    motion.to_csv(confounds, sep="\t", index=False, na_rep="n/a")
    (tmp_path / "sub-02_task-rest_timeseries.json").write_text('{"FDMean": 0.1}')
    table = pd.DataFrame({"Subject": [3, 1, 2], "TR (s)": ["n/a", "1,5", "2"]})
    quality = sfc.analyze_cohort(tmp_path, tmp_path / "out", [0.1], participants=table, workers=1)
    np.testing.assert_allclose(quality["tr"], [1.5, 2, np.nan])
    np.testing.assert_allclose(quality["mean_fd"], [0.25, 0.1, np.nan])
    assert "repetition time" in quality["problem"][2] and "sub-03" in quality.attrs["notes"][-1]
    with pytest.raises(sfc.InputError, match="no column of repetition times"):
        sfc.analyze_cohort(tmp_path, tmp_path / "out", participants=table[["Subject"]])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signal masks")
def test_the_first_worker_is_born_deaf_to_ctrl_c():
    script = (
        "import signal\n"
        "from spectralfc.cohort.processes import local_executor\n"
        "with local_executor(2, 2) as workers:\n"
        "    mask = workers.submit(signal.pthread_sigmask, signal.SIG_BLOCK, []).result()\n"
        "assert signal.SIGINT in mask\n"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
