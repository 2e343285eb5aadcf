"""Memory images and burns. Addresses and encodings are the datasheets'."""
import json
import re
from pathlib import Path

import pytest

from support.cli import EXAMPLES, Panel, writes
from support.otp import ID, build, burn, harmless

OTHER_ID = "49420000000000000003"
ID_ADDRESS = {"ssd1680": 5842, "uc8253": 0xFA3, "uc8159": 25632}


def chip_of(example):
    return example.name.partition(".")[0]


def changed(chip, change, name="p.ink.json"):
    project = json.loads((EXAMPLES / f"{chip}.ink.json").read_text())
    change(project)
    Path(name).write_text(json.dumps(project))
    return name


def banded(ink, chip, ranges):
    """A project whose nth band lasts longer than the one before it."""

    def change(project):
        first = project["bands"][0]
        project["bands"] = [
            {**first, "name": f"b{n}", "from_celsius": low, "to_celsius": high}
            for n, (low, high) in enumerate(ranges)
        ]

    name = changed(chip, change)
    lut = {"ssd1680": "LUT0", "uc8253": "LUTC", "uc8159": "LUTC"}[chip]
    for n in range(min(len(ranges), 10)):
        ink("edit", name, "--band", f"b{n}", "--linked", "passes", lut, 2, 6 + n)
    return name


def ladder(*limits):
    return list(zip([None, *limits], [*limits, None]))


def band_that_runs(ink, project, panel, celsius):
    """By how long the panel's own refresh takes."""
    panel.set(celsius=celsius)
    done = ink("upload", project, "--port", panel.port, "--factory", "--band", "b0")
    value, unit = re.search(r"measured ([\d.]+) (m?s)", done.out + done.err).groups()
    ms = float(value) * (1000 if unit == "s" else 1)
    times = [band["duration_ms"] for band in ink.json("info", project)["bands"]]
    assert min(abs(time - ms) for time in times) < 260
    return min(range(len(times)), key=lambda n: abs(times[n] - ms))


def test_the_ssd1680s_example_ranges(ink):
    limits = "800/050 050/0A0 0A0/0F0 0F0/140 140/190 190/1E0 1E0/230 210/7FF".split()
    ranges = [[int(limit, 16) for limit in pair.split("/")] for pair in limits]
    project = banded(ink, "ssd1680", ladder(5, 10, 15, 20, 25, 30, 35)[:7] + [(33, None)])
    image = build(ink, project)
    for n, (low, high) in enumerate(ranges):
        assert image[5724 + 3 * n :][:3] == (low | high << 12).to_bytes(3, "little")
        band = ink("export", project, "--format", "bin", "--band", f"b{n}").stdout
        assert image[159 * n :][:159] == band
    assert not any(image[159 * 8 : 5724]) and not any(image[5724 + 24 :])

    panel = Panel("ssd1680")
    burn(ink, project, panel)
    assert [band_that_runs(ink, project, panel, t) for t in (25, 34)] == [4, 7]


def test_the_uc8253s_example_boundaries(ink):
    project = banded(ink, "uc8253", ladder(-15, -5, 0, 10, 30))
    image = build(ink, project)
    assert len(image) == 8192 and image[0] == 0xA5 and set(image[0x2A + 6 * 233 :]) == {0xFF}
    assert image[0x1A:0x20] == bytes([0xF1, 0xFB, 0, 10, 30, 0x7F])
    r = ink.registers(project, "--band", "b2")
    header = r[0x30] + r[0x01][1:] + r[0x82] + bytes(3)
    assert image[0x2A + 2 * 233 :][:233] == header + r[0x20] + r[0x22] + r[0x23] + r[0x24]

    panel = Panel("uc8253")
    burn(ink, project, panel)
    picked = [band_that_runs(ink, project, panel, t) for t in (-20, -10, 0, 20, 40)]
    assert picked == [0, 1, 2, 4, 5]


def test_the_uc8159_takes_the_warmer_band_at_a_boundary(ink):
    project = banded(ink, "uc8159", ladder(-2.5, 10))
    assert build(ink, project)[25002:25005] == bytes([0xFB, 20, 0x7F])
    panel = Panel("uc8159")
    burn(ink, project, panel)
    assert [band_that_runs(ink, project, panel, t) for t in (-3, -2.5, 9.5, 10, 63.5)] == [
        0,
        1,
        1,
        2,
        2,
    ]


def test_a_real_flash_imports_and_builds_back(ink, corpus):
    dump = corpus / "uc8159" / "acep-5in65-flash.bin"
    ink("import", dump, "--chip", "uc8159", "-o", "p.json")
    bands = json.loads(Path("p.json").read_text())["bands"]
    assert [band["to_celsius"] for band in bands] == [18, 21, 24, 27, 30, 33, 33, 33, 50, None]
    for n in 0, 3:
        listing = dict(writes((corpus / "uc8159" / f"acep-5in65-band{n}.regs").read_text()))
        got = ink.registers("p.json", "--band", bands[n]["name"])
        assert got.pop(0x01)[2:] == listing.pop(0x01)[2:]
        assert got == listing
    assert build(ink, "p.json")[:25031] == dump.read_bytes()[:25031]


def test_an_image_imports_as_the_project_that_built_it(ink, example):
    ink("project", example, "--memory", f"user_id={ID}", "-o", "p.json")
    image = build(ink, "p.json")
    ink("import", "image.bin", "-o", "back.json")
    assert build(ink, "back.json") == image
    figures = [
        [(b["mode"], b["crc16"], b["from_celsius"], b["to_celsius"]) for b in info["bands"]]
        for info in (ink.json("info", "p.json"), ink.json("info", "back.json"))
    ]
    assert figures[0] == figures[1]
    assert "only in" not in ink("diff", "p.json", "image.bin", status=None).out
    assert ink.json("otp", "show", "image.bin")["user_id"] == ID


def test_a_kw_record_has_five_luts_of_42_bytes(ink):
    ink("new", "--chip", "uc8253", "--mode", "diff", "-o", "p.json")
    image = build(ink, "p.json", "--vcom", "-1.2")
    r = ink.registers("p.json")
    assert image[0x2A + 5] == 11
    assert image[0x2A + 9 :][:224] == b"".join(r[c][:42] for c in range(0x20, 0x25)) + b"\xff" * 14
    ink("import", "image.bin", "-o", "back.json")
    assert ink.json("info", "back.json")["bands"][0]["mode"] == "diff"


@pytest.mark.parametrize(
    "chip, ranges, words",
    [
        ("ssd1680", ladder(*range(36)), ["too many bands", "37", "36"]),
        ("uc8253", ladder(*range(17)), ["too many bands", "18", "17"]),
        ("uc8159", ladder(*range(10)), ["too many bands", "11", "10"]),
        ("uc8253", [(None, 10), (12, None)], ['"b0"', '"b1"', "gap", "10 to 12"]),
        ("uc8159", [(None, 12), (10, None)], ["overlap", "10 to 12"]),
        ("uc8253", ladder(10.5), ['"b0"', "10.5", "steps of 1"]),
        ("uc8159", ladder(10.25), ["10.25", "steps of 0.5"]),
        ("uc8159", ladder(70), ["70", "63.5"]),
        ("ssd1680", ladder(10.1), ["10.1", "0.0625"]),
    ],
)
def test_ranges_that_a_memory_cannot_hold(ink, chip, ranges, words):
    said = ink("otp", "build", banded(ink, chip, ranges), "-o", "image.bin", status=2).err
    assert all(word in said for word in words), said
    assert not Path("image.bin").exists()


@pytest.mark.parametrize(
    "chip, edit, options, words",
    [
        ("uc8253", "set vdhr=5.5", "", ['"room"', "VDHR", "0.1 V"]),
        ("uc8253", "mode diff", "", ["KW", "--mode"]),
        ("uc8159", "set vcom=-2", "", ['"room"', "VCOM"]),
        ("ssd1680", "register 2C=", "", ['"room"', "no VCOM", "--vcom"]),
        ("ssd1680", "register 04=", "", ["no VSH1"]),
        ("ssd1680", "set vcom=-2", "--vcom -1.55", ["-1.5 V", "-1.6 V"]),
        ("ssd1680", "set vcom=-2", "--blocks user-id", ["no value", "user-id"]),
        ("ssd1680", "set vcom=-2", "--user-id 0102", ["10 bytes"]),
        ("uc8253", "set vcom=-2", "--blocks vcom", ['"vcom"', "waveforms, user-id"]),
        ("uc8253", "set vcom=-2", f"--blocks user-id --user-id {ID} --vcom -2", ["VCOM"]),
    ],
)
def test_values_that_a_memory_cannot_hold(ink, chip, edit, options, words):
    ink("edit", EXAMPLES / f"{chip}.ink.json", "--band", "room", *edit.split(), "-o", "p.json")
    said = ink("otp", "build", "p.json", *options.split(), "-o", "image.bin", status=2).err
    assert all(word in said for word in words), said


def test_a_burn_and_a_second_that_changes_nothing(ink, example):
    chip = chip_of(example)
    panel = Panel(chip)
    blank = panel.memory()
    options = ["--user-id", ID, "--vcom", "-1.2"]
    ink("otp", "verify", example, "--port", panel.port, *options, status=1)

    report = burn(ink, example, panel, *options)
    assert report["outcome"] == "programmed" and set(report["blocks"].values()) == {"blank"}
    assert panel.memory().startswith(build(ink, example, *options))
    assert panel.memory()[ID_ADDRESS[chip] :][:10].hex() == ID
    assert Path(report["backup"]).read_bytes() == blank
    assert ("VPP on" in report["trace"]) == (chip != "uc8159")
    assert "inferred" in report["err"]
    assert {"ssd1680": "7.5 V", "uc8253": "8.25 V", "uc8159": "no VPP"}[chip] in report["err"]

    read = ink.json("otp", "read", "--chip", chip, "--port", panel.port, "-o", "read.bin")
    assert (read["user_id"], read["vcom_volts"]) == (ID, -1.2)
    assert Path("read.bin").read_bytes() == panel.memory()
    ink("otp", "verify", example, "--port", panel.port, *options)
    ink("otp", "verify", "image.bin", "--port", panel.port)

    again = burn(ink, example, panel, *options)
    assert again["outcome"] == "already-right" and harmless(again, chip)

    other = burn(ink, example, panel, "--user-id", OTHER_ID, "--vcom", "-1.2", "--spare", status=4)
    assert other["blocks"]["user-id"] == "conflict" and harmless(other, chip)


def test_a_dry_run_and_a_wrong_word_send_no_burn(ink, example):
    panel = Panel(chip_of(example))
    blank = panel.memory()
    report = burn(ink, example, panel, "--dry-run")
    assert report["outcome"] == "dry-run" and harmless(report, panel.chip)
    for typed in b"", b"y\n", b"burn\n":
        done = ink("otp", "burn", example, "--port", panel.port, stdin=typed, status=4)
        assert "declined" in done.out
    assert panel.memory() == blank
    ink("otp", "burn", example, "--port", panel.port, stdin=b"BURN\n")
    assert panel.memory() != blank


def test_yes_overrides_no_check(ink):
    panel = Panel("ssd1680")
    example = EXAMPLES / "ssd1680.ink.json"
    ink("edit", example, "--band", "room", "frames", "LUT0", 1, 1, 60, "-o", "tilted.json")
    ink("edit", example, "--band", "room", "level", "LUT4", 1, 1, "INVALID", "-o", "bad.json")
    command = ["otp", "burn", "--port", panel.port, "--yes"]
    assert "dc-balance" in ink(*command, "tilted.json", status=4).err
    assert "invalid-level" in ink(*command, "bad.json", "--accept-imbalance", status=4).err
    assert not any(panel.memory())
    assert "dc-balance" in burn(ink, "tilted.json", panel, "--accept-imbalance")["err"]


@pytest.mark.parametrize("fault", ["no-panel", "dead-data-line", "open-data-line"])
def test_a_broken_line_does_not_pass_for_a_blank_chip(ink, example, fault):
    panel = Panel(chip_of(example), faults=[fault])
    ink("otp", "read", example, "--port", panel.port, status=3)
    ink("otp", "burn", example, "--port", panel.port, "--yes", status=3)


@pytest.mark.parametrize(
    "chip, volts", [("ssd1680", 8.25), ("ssd1680", 7.2), ("uc8253", 7.5), ("uc8253", 0)]
)
def test_vpp_out_of_range_burns_nothing(ink, chip, volts):
    panel = Panel(chip, vpp_volts=volts)
    report = burn(ink, EXAMPLES / f"{chip}.ink.json", panel, status=4)
    assert f"VPP measures {volts} V" in report["reason"]
    assert not {0x30, 0xA1} & {command for command, _ in report["sent"]}
    assert len(set(panel.memory())) == 1


@pytest.mark.parametrize("fault", ["stuck-bit", "power-loss"])
def test_a_spoilt_burn_is_a_conflict_until_it_is_completed(ink, example, fault):
    panel = Panel(chip_of(example), faults=[fault])
    assert burn(ink, example, panel, status=5)["outcome"] == "failed-changed"
    if panel.chip == "uc8253":
        assert panel.memory()[0] == 0xFF
    panel.set(faults=[])
    if panel.chip != "uc8159" or fault == "power-loss":
        assert "--complete" in burn(ink, example, panel, status=4)["reason"]
    burn(ink, example, panel, "--complete")
    assert panel.memory().startswith(build(ink, example))


def test_a_bit_that_does_not_take_is_told_from_a_vcom_that_does_not_show(ink):
    example = EXAMPLES / "ssd1680.ink.json"
    panel = Panel("ssd1680", faults=["stuck-bit"])
    one_bit = ["--blocks", "user-id", "--user-id", "00" * 9 + "01"]
    assert burn(ink, example, panel, *one_bit, status=5)["outcome"] == "failed-unchanged"
    report = burn(ink, example, panel, "--blocks", "vcom", "--vcom", "-1.6", status=5)
    assert report["outcome"] == "unknown" and "unverified" in report["reason"]


def test_the_ssd1680_carries_its_options_along_and_has_one_spare_vcom(ink):
    example = EXAMPLES / "ssd1680.ink.json"
    options = bytes.fromhex("00 00 01 00 00 40 00 00 00 00")
    panel = Panel("ssd1680", {5832: options})
    report = burn(
        ink, example, panel, "--blocks", "user-id,vcom", "--user-id", ID, "--vcom", "-1.5"
    )
    assert dict(report["sent"])[0x37] == options and 0x30 not in dict(report["sent"])
    assert panel.memory() == bytes(5832) + options + bytes.fromhex(ID) + bytes([60, 0])

    again = ["--blocks", "vcom", "--vcom", "-2"]
    assert "--spare" in burn(ink, example, panel, *again, status=4)["reason"]
    burn(ink, example, panel, *again, "--spare")
    assert panel.memory()[5832:] == b"\x80" + options[1:] + bytes.fromhex(ID) + bytes([60, 80])
    assert burn(ink, example, panel, *again)["outcome"] == "already-right"
    burn(ink, example, panel, "--blocks", "vcom", "--vcom", "-1", "--spare", status=4)


def test_the_uc8253_moves_to_bank_1_in_order_and_spares_the_factorys_bytes(ink):
    example = EXAMPLES / "uc8253.ink.json"
    factory = {0x14: b"\x12\x34\x56", 0xFB4: b"\x01\x02", 0x1FE0: bytes(range(32))}
    panel = Panel("uc8253", factory)
    burn(ink, example, panel, "--user-id", ID)
    old = panel.memory()

    offer = burn(ink, example, panel, "--vcom", "-2", status=4)
    assert "bank 1" in offer["reason"] and harmless(offer, "uc8253")
    report = burn(ink, example, panel, "--vcom", "-2", "--spare")
    bank, code, retirement = (
        {at for at, byte in enumerate(data) if byte != 0xFF}
        for command, data in report["sent"]
        if command == 0x10
    )
    assert min(bank) > 0x1016 and max(bank) < 0x1FE0 and (code, retirement) == ({0x1000}, {0})
    assert re.findall("^A1|^A2", report["trace"], re.M)[-6:] == ["A1", "A2"] * 3

    new = panel.memory()
    assert new[0] != 0xA5 and new[1:0x1000] == old[1:0x1000] and new[0x1FE0:] == factory[0x1FE0]
    assert new[0x1000:0x1FA3] == build(ink, example, "--vcom", "-2")[:0xFA3]
    assert new[0x1FA3:0x1FE0] == old[0xFA3:0xFE0]
    assert burn(ink, example, panel, "--vcom", "-2", "--user-id", ID)["outcome"] == "already-right"
    burn(ink, example, panel, "--vcom", "-1", "--spare", status=4)


def test_a_failed_bank_1_leaves_bank_0_in_use(ink):
    example = EXAMPLES / "uc8253.ink.json"
    panel = Panel("uc8253")
    burn(ink, example, panel)
    old = panel.memory()
    panel.set(faults=["stuck-bit"])
    burn(ink, example, panel, "--vcom", "-2", "--spare", status=5)
    assert panel.memory()[:0x1001] == old[:0x1001]


def test_an_id_alone_goes_into_the_bank_in_use(ink):
    panel = Panel("uc8253", {0: b"\x00", 0x1000: b"\xa5"})
    expected = bytearray(panel.memory())
    expected[0x1FA3 : 0x1FA3 + 10] = bytes.fromhex(ID)
    burn(ink, EXAMPLES / "uc8253.ink.json", panel, "--blocks", "user-id", "--user-id", ID)
    assert panel.memory() == expected


def test_the_flash_keeps_what_is_not_ours_and_can_be_restored(ink):
    example = EXAMPLES / "uc8159.ink.json"
    old = bytearray((at * 7 + at // 251) % 256 for at in range(131072))
    panel = Panel("uc8159", {0: old})
    report = burn(ink, example, panel)
    assert report["blocks"]["waveforms"] == "rewrite"

    image, expected = build(ink, example), old.copy()
    for ours in slice(0, 25031), slice(25600, 25601), slice(25616, 25626):
        expected[ours] = image[ours]
    assert panel.memory() == expected
    ink("otp", "restore", report["backup"], "--port", panel.port, "--yes")
    assert panel.memory() == old


def test_nothing_is_burned_if_the_backup_cannot_be_kept(ink, example):
    panel = Panel(chip_of(example))
    assert harmless(burn(ink, example, panel, "--backup", "no/such.bin", status=4), panel.chip)
    Path("old.bin").write_text("precious")
    ink("otp", "burn", example, "--port", panel.port, "--yes", "--backup", "old.bin", status=4)
    assert Path("old.bin").read_text() == "precious" and len(set(panel.memory())) == 1


def test_vpp_is_not_raised_for_a_chip_that_is_only_taken_for_the_projects(ink):
    panel = Panel("uc8159", vpp_volts=8.25)
    report = burn(ink, EXAMPLES / "uc8253.ink.json", panel, "--any-revision", status=4)
    assert harmless(report, "uc8253")


def test_an_ssd1680_with_its_area_but_no_mode_bits_is_finished(ink):
    example = EXAMPLES / "ssd1680.ink.json"
    image = build(ink, example)
    panel = Panel("ssd1680", {0: image[:5832]})
    assert 0x30 not in dict(burn(ink, example, panel)["sent"])
    assert panel.memory() == image


def test_a_dump_is_verified_whole_and_restored_only_to_its_own_panel(ink):
    first = Panel("uc8159", {25632: bytes.fromhex(ID), 26000: b"theirs"})
    dump = first.memory()
    Path("dump.bin").write_bytes(dump)
    ink("otp", "verify", "dump.bin", "--port", first.port)
    second = Panel("uc8159", {25632: bytes.fromhex(OTHER_ID)}, "second.json")
    said = ink("otp", "restore", "dump.bin", "--port", second.port, "--yes", status=4).err
    assert "another panel" in said
    Path("dump.bin").write_bytes(dump.replace(b"theirs", b"Theirs"))
    assert "6590h" in ink("otp", "verify", "dump.bin", "--port", first.port, status=1).out
