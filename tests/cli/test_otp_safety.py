"""Burns on chips with awkward habits, and on fixtures that are set up wrongly."""
import json
import shutil
from pathlib import Path

import pytest

from support.cli import EXAMPLES, Panel
from support.otp import ID, build, burn, harmless

SSD = EXAMPLES / "ssd1680.ink.json"
UC = EXAMPLES / "uc8253.ink.json"
WHOLE = ["--user-id", ID, "--vcom", "-1.5"]
# PSR to TSSET, with a three-colour SE0352N14's PSR, booster, CDI and size.
DEFAULTS = bytes.fromhex("03 00 2F 2F 2E 00 87 22 F0 01 68 00 00 00 00 00 03 00")


def pulses(report):
    return [command for command, _ in report["sent"] if command in (0x2A, 0x30, 0x36)]


def job_for(ink, project, **changes):
    ink("jig", "new", project, "-o", "a.job.json")
    job = {**json.loads(Path("a.job.json").read_text()), **changes}
    Path("a.job.json").write_text(json.dumps(job))
    return ["jig", "run", "a.job.json", "--yes"]


def test_vcom_is_burned_last_also_into_the_spare_slot(ink):
    assert pulses(burn(ink, SSD, Panel("ssd1680"), *WHOLE)) == [0x30, 0x36, 0x2A]
    ink("project", SSD, "--memory", "vcom=3C", "--memory", "spare_vcom=40", "-o", "p.json")
    panel = Panel("ssd1680")
    assert pulses(burn(ink, "p.json", panel)) == [0x30, 0x36, 0x2A]
    assert panel.memory()[5852:] == b"\x00\x40"
    assert burn(ink, "p.json", panel)["outcome"] == "already-right"


def test_a_hidden_vcom_leaves_all_else_burned_and_is_not_burned_twice(ink):
    panel = Panel("ssd1680", faults=["hidden-vcom"])
    report = burn(ink, SSD, panel, *WHOLE, status=5)
    assert report["outcome"] == "unknown" and "only VCOM is unverified" in report["reason"]
    image = build(ink, SSD, *WHOLE)
    assert panel.memory() == image

    for rerun in WHOLE, WHOLE + ["--spare", "--complete"], ["--blocks", "vcom", "--vcom", "-2"]:
        again = burn(ink, SSD, panel, *rerun, status=4)
        assert again["blocks"]["vcom"] == "unverified" and harmless(again, "ssd1680")
        assert "--vcom-again" in again["reason"]
    shutil.rmtree("state")
    assert harmless(burn(ink, SSD, panel, *WHOLE, status=4), "ssd1680")
    assert panel.memory() == image
    assert pulses(burn(ink, SSD, panel, *WHOLE, "--vcom-again", status=5)) == [0x2A]


def test_a_hidden_vcom_on_a_blank_panel_is_remembered_for_its_port(ink):
    panel = Panel("ssd1680", faults=["hidden-vcom"])
    burn(ink, SSD, panel, "--blocks", "vcom", "--vcom", "-1.5", status=5)
    assert harmless(burn(ink, SSD, panel, "--vcom", "-2", status=4), "ssd1680")
    burn(ink, SSD, panel, "--blocks", "waveforms")
    assert harmless(burn(ink, SSD, panel, "--blocks", "vcom", "--vcom", "-2", status=4), "ssd1680")
    assert panel.memory()[5852] == 60
    burn(ink, SSD, Panel("ssd1680", name="other.json"), "--vcom", "-2")


def test_a_port_is_trusted_again_once_a_vcom_has_shown_there(ink):
    burn(ink, SSD, Panel("ssd1680", faults=["hidden-vcom"]), "--blocks=vcom", "--vcom=-2", status=5)
    burn(ink, SSD, Panel("ssd1680"), *WHOLE, status=4)
    burn(ink, SSD, Panel("ssd1680"), *WHOLE, "--vcom-again")
    burn(ink, SSD, Panel("ssd1680"), *WHOLE)


def test_vcom_may_follow_in_a_burn_of_its_own(ink):
    for name in "a.json", "b.json":
        panel = Panel("ssd1680", name=name)
        burn(ink, SSD, panel, "--blocks", "waveforms")
        burn(ink, SSD, panel, "--blocks", "vcom", "--vcom", "-1.5")


def test_the_jig_does_not_burn_a_hidden_vcom_twice(ink):
    run = job_for(
        ink, SSD, blocks=["waveforms", "user-id", "vcom"], vcom={"source": "fixed", "volts": -1.5}
    )
    panel = Panel("ssd1680", faults=["hidden-vcom"])
    for _ in range(2):
        said = ink(*run, "--count", 1, "--port", panel.port, status=5).out
        assert "serial 1," in said and "only VCOM is unverified" in said
    [unit] = ink.json("jig", "log", "a.job.json")
    assert (unit["outcome"], unit["attempts"]) == ("unknown", 1)


def test_a_ram_address_fault_is_found_before_any_burn(ink):
    panel = Panel("ssd1680", faults=["ram-address"])
    said = ink("otp", "burn", SSD, "--port", panel.port, "--yes", status=3).err
    assert "RAM" in said and not any(panel.memory())


def test_a_chip_whose_reads_do_not_advance_is_read_a_byte_at_a_time(ink):
    panel = Panel("ssd1680", {100: b"used"}, faults=["still-counter"])
    ink("otp", "read", "--chip", "ssd1680", "--port", panel.port, "-o", "read.bin")
    assert Path("read.bin").read_bytes() == panel.memory()
    panel = Panel("ssd1680", faults=["still-counter"])
    ink("otp", "burn", SSD, "--port", panel.port, "--yes")
    assert panel.memory() == build(ink, SSD)


@pytest.mark.parametrize("project", [SSD, UC])
def test_a_wrong_supply_is_measured_ahead_of_the_switch(ink, project):
    panel = Panel(project.name.partition(".")[0], vpp_volts=12)
    report = burn(ink, project, panel, status=4)
    assert "12 V" in report["reason"] and "VPP on" not in report["trace"]

    panel.set(senses_supply=False)
    report = burn(ink, project, panel, status=5)
    assert report["outcome"] == "failed-unchanged" and "the panel saw 12 V" in report["reason"]
    assert not {0x30, 0xA1} & {command for command, _ in report["sent"]}
    assert "ahead of its switch" in report["err"]

    panel.set(vpp_volts=5)
    assert "the panel saw 5 V" in burn(ink, project, panel, status=4)["reason"]
    panel.set(vpp_volts=8.25 if project == UC else 7.5)
    burn(ink, project, panel)


def test_a_jig_stops_at_the_first_panel_that_saw_too_much(ink):
    panel = Panel("ssd1680", vpp_volts=12, senses_supply=False)
    done = ink(*job_for(ink, SSD), "--port", panel.port, stdin=b"\n\n\n", status=5)
    assert "0 passed, 1 failed" in done.out and "not calibrated" in done.err
    [unit] = ink.json("jig", "log", "a.job.json")
    assert "the panel saw 12 V" in unit["reason"]


@pytest.mark.parametrize("senses_supply", [True, False])
def test_calibration_makes_up_for_a_loose_reference(ink, senses_supply):
    panel = Panel("ssd1680", reference_volts=3.6, senses_supply=senses_supply)
    report = burn(ink, SSD, panel, status=4)
    assert "6.88 V" in report["reason"] and "not calibrated" in report["err"]

    calibrate = ["calibrate", "--port", panel.port, "--volts"]
    if not senses_supply:
        assert "take the panel out" in ink(*calibrate, 7.5, status=4).err
        panel.set(faults=["no-panel"])
    assert "15%" in ink(*calibrate, 12, status=4).err
    for _ in range(2):
        assert "1.09" in ink(*calibrate, 7.5).out
    panel.set(faults=[], vpp_volts=8.2)
    assert "8.2 V" in burn(ink, SSD, panel, status=4 if senses_supply else 5)["reason"]
    panel.set(vpp_volts=7.5)
    assert "not calibrated" not in burn(ink, SSD, panel)["err"]

    ink("calibrate", "--port", panel.port, "--clear")
    assert "not calibrated" in ink("calibrate", "--port", panel.port).out


@pytest.mark.parametrize("chip", ["ssd1680", "uc8253", "uc8159"])
def test_calibration_raises_no_vpp_on_any_panel(ink, chip):
    panel = Panel(chip, senses_supply=False, vpp_volts=7.5)
    ink("calibrate", "--port", panel.port, "--volts", 7.5, "--trace", "t.regs", status=4)
    assert "VPP on" not in Path("t.regs").read_text()


def test_a_uc8159_whose_version_looks_like_a_uc8253_gets_no_vpp(ink):
    panel = Panel("uc8159", {25000: b"\x00\x09"}, vpp_volts=8.25)
    assert harmless(burn(ink, UC, panel, status=4), "uc8253")


def test_the_factorys_bytes_are_left_out_of_a_verify(ink):
    first = Panel("uc8253", {0x14: b"\x12\x34\x56", 0x1FE0: bytes(range(32))})
    second = Panel("uc8253", {0x14: b"\x12\x34\x57", 0x1FE0: bytes(32)}, "second.json")
    second.set(faults=["restless-factory-bytes"])
    for panel in first, second:
        burn(ink, UC, panel)
    Path("golden.bin").write_bytes(first.memory())
    ink("otp", "verify", "golden.bin", "--port", second.port)


def test_the_spare_bank_gets_bank_0s_register_defaults(ink):
    panel = Panel("uc8253", {0: b"\xa5\xa5" + DEFAULTS})
    assert "carried over" in burn(ink, UC, panel, "--spare")["err"]
    assert panel.memory()[0x1000:0x1014] == b"\xa5\xa5" + DEFAULTS
    assert burn(ink, UC, panel)["outcome"] == "already-right"
    ink("otp", "verify", UC, "--port", panel.port)

    kw = Panel("uc8253", {0: b"\xa5\xa5\x1f" + DEFAULTS[1:]})
    report = burn(ink, UC, kw, "--spare", status=4)
    assert "register defaults" in report["reason"] and harmless(report, "uc8253")


def test_the_first_releases_firmware_reads_and_burns_a_uc8253(ink, board):
    panel = Panel("uc8253", celsius=31)
    adapter = board("uc8253", panel=panel.path, firmware="FIRMWARE_1")
    assert ink("temperature", UC, "--port", adapter.port).out == "31 °C\n"
    assert "newer firmware" in ink("calibrate", "--port", adapter.port, "--volts", 8, status=3).err
    only_id = ["--blocks", "user-id", "--user-id", ID]
    done = ink("otp", "burn", UC, "--port", adapter.port, "--yes", *only_id)
    assert "not calibrated" in done.err
    report = adapter.stop()
    assert (report["complaints"], report["bad_pin_states"]) == ([], 0)
    assert panel.memory()[0xFA3:][:10].hex() == ID


@pytest.mark.parametrize("mhz, senses_supply", [(16, True), (8, False)])
def test_the_firmware_keeps_a_calibration_and_senses_the_supply(ink, board, mhz, senses_supply):
    panel = Panel("ssd1680", reference_volts=3, senses_supply=senses_supply, faults=["no-panel"])
    adapter = board("ssd1680", mhz=mhz, panel=panel.path)
    assert "0.91" in ink("calibrate", "--port", adapter.port, "--volts", 7.5).out
    assert "0.91" in ink("calibrate", "--port", adapter.port).out
    assert adapter.stop()["vpp_raises"] == (0 if senses_supply else 1)
