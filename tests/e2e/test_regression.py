"""Golden pictures, assertions, suites, reports and `diff`."""

from __future__ import annotations

import contextlib
import json
import os
import pty
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from PIL import Image
from support import (
    MODULES,
    RED,
    TRACES,
    VPANEL,
    headless,
    init_of,
    picture,
    refusal,
    run,
    sample,
    vpanel,
    write,
)

GOOD = TRACES / "ls020-short.trace"
BROKEN = TRACES / "broken/settle-short.trace"
SPOTTED = sample("ls020-short") + "cmd 080A 090C 0A14 0B15\ndata F800*6\n"


def test_a_mismatch_says_where_and_by_what_and_saves_two_pictures() -> None:
    Path("gold").mkdir()
    vpanel("check", GOOD, "--expect", "gold/bars.png", "--update")
    out = vpanel(
        "check", write("spotted.trace", SPOTTED), "--expect", "gold/bars.png", status=1
    ).out
    assert f"spotted.trace:{SPOTTED.count(chr(10))}: error" in out
    assert "6 pixels differ in (10,20)-(12,21)" in out
    assert "is FF0000 instead of FFFFFF; it was written at 137.6" in out and "after row-end" in out
    assert picture("gold/bars.actual.png").getpixel((10, 20)) == RED
    assert (6, RED) in (picture("gold/bars.diff.png").getcolors() or [])
    vpanel("check", "spotted.trace", "--expect", "gold/bars.png", "--mask", "10,20,3,1", status=1)
    vpanel(
        "check",
        "spotted.trace",
        "--expect",
        "gold/bars.png",
        "--mask",
        "10,20,3,1",
        "--mask",
        "0,21,132,1",
    )


def test_update_never_takes_a_failing_run_and_keeps_links_and_modes() -> None:
    assert "--update writes it" in refusal("check", GOOD, "--expect", "gold.png")
    write("real.png", "old").chmod(0o640)
    Path("gold.png").symlink_to("real.png")
    assert (
        "not updated" in vpanel("check", BROKEN, "--expect", "gold.png", "--update", status=1).out
    )
    assert Path("real.png").read_text() == "old"
    assert "as a PNG" in refusal("check", GOOD, "--expect", "gold.png")
    vpanel("check", GOOD, "--expect", "gold.png", "--update")
    assert picture("real.png") == picture(TRACES / "ls020-short.png")
    assert Path("gold.png").is_symlink() and Path("real.png").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGBA", "I;16", "transparent"])
def test_any_ordinary_png_is_a_golden(mode: str) -> None:
    image = picture(TRACES / "sed1565-demo.png").convert("L")
    if mode == "I;16":
        image = Image.frombytes(
            mode, image.size, bytes(byte for byte in image.tobytes() for _ in "ab")
        )
    elif mode == "transparent":
        image = Image.merge(
            "LA", (Image.new("L", image.size), image.point(lambda value: 255 - value))
        )
    else:
        image = image.convert(mode)
    image.save("gold.png")
    vpanel("check", TRACES / "sed1565-demo.trace", "--expect", "gold.png")
    assert (
        "128x64, but the glass is 132x176"
        in vpanel("check", GOOD, "--expect", "gold.png", status=1).out
    )


def test_unwritten_memory_in_a_golden_is_pointed_out() -> None:
    out = vpanel(
        "check", "-", "--expect=gold.png", "--update", "--mask=0,0,132,175", stdin=init_of("ls020")
    ).out
    assert "has 132 pixels of unwritten memory" in out


@pytest.mark.parametrize(
    "holds, fails, said",
    [
        ("pixel 0 22 yellow", "pixel 0 21 FFE0", "pixel (0,21) is FFFFFF, not FFFF00"),
        ("pixel 131 175 000000", "pixel 131 175 0x0001", "not 000008"),
        ("register 90.09 83", "register column-end 82", "register column-end is 83"),
        ("lit", "dark", "the glass is lit"),
        ("lit-by 110ms", "lit-by 109ms", "first light came at 109.0"),
        (f"picture {TRACES}/ls020-short.png", "picture other.png", "pixels differ"),
        ("lit", "finding ls020.settle", "did not fire"),
    ],
)
def test_assertions_hold_or_fail_in_a_trace_and_in_a_file(
    holds: str, fails: str, said: str
) -> None:
    write("other.png", (TRACES / "ls020-demo.png").read_bytes())
    for claim, status in ((holds, 0), (fails, 1)):
        inline = vpanel(
            "check", write("t.trace", f"{sample('ls020-short')}expect {claim}\n"), status=status
        ).out
        apart = vpanel(
            "check", GOOD, "--assert", write("t.expect", f"# ends\nexpect {claim}\n"), status=status
        ).out
    assert said in inline and said in apart and "t.expect:2: error" in apart


def test_timed_assertions_see_the_middle_of_a_transfer() -> None:
    vpanel("convert", GOOD, "good.vcd")
    claims = write(
        "t.expect",
        "@100ms expect dark\n@110ms expect lit\n@110ms expect register row 5\n"
        "@110ms expect pixel 0 4 white\n@9s expect pixel 0 175 black\n",
    )
    vpanel("check", GOOD, "good.vcd", "--assert", claims)
    assert "t.expect:5: the run stops before" in refusal(
        "check", GOOD, "--assert", claims, "--until=120ms"
    )


def test_a_test_that_must_fail() -> None:
    must_fail = "expect finding ls020.settle\n"
    assert (
        "ls020.settle fired as expected"
        in vpanel("check", "-", stdin=BROKEN.read_text() + must_fail).out
    )
    vpanel("check", "-", stdin=BROKEN.read_text() + must_fail + "expect lit\n", status=1)


@pytest.mark.parametrize(
    "claims, said",
    [
        ("expect register colum 0", "did you mean 'column'?"),
        ("expect pixel 132 0 red", "outside the glass"),
        ("cmd 00", "does not belong here"),
        ("@2ms expect lit\n@1ms expect lit", ":2: time runs backwards"),
        ("# none", "no assertion"),
    ],
)
def test_a_senseless_assertion_is_refused(claims: str, said: str) -> None:
    assert said in refusal("check", GOOD, "--assert", write("t.expect", claims))


def test_update_rewrites_the_pictures_that_a_trace_expects() -> None:
    Path("case").mkdir()
    trace = write(
        "case/t.trace", SPOTTED.replace("cmd 080A", "expect picture before.png\ncmd 080A")
    )
    vpanel("check", trace, "--update")
    assert picture("case/before.png") == picture(TRACES / "ls020-short.png")
    vpanel("check", trace)


def test_a_suite_goes_on_past_trouble_and_its_reports_hold_any_name() -> None:
    name = os.fsdecode(b"a \"b\" '<&>' \xff\x1b\n]]>.trace")
    inputs = (GOOD, write(name, BROKEN.read_text()), write("bad.trace", b"cmd <\xfe&\n"))
    result = vpanel("check", *inputs, "--json", "r.json", "--junit", "r.xml", status=2)
    assert (
        "3 inputs: 1 passed, 1 failed, 1 could not be checked" in result.out
        and "\x1b" not in result.out
    )
    assert [line.split()[0] for line in result.out.splitlines() if line[:4].isupper()] == [
        "PASS",
        "FAIL",
        "TROUBLE",
    ]

    report = json.loads(Path("r.json").read_bytes())
    assert (report["schema"], report["version"], report["passed"]) == ("vpanel-check", 1, 1)
    assert [each["verdict"] for each in report["runs"]] == ["pass", "fail", "trouble"]
    assert report["runs"][1]["input"] == "a \"b\" '<&>' \\xFF\x1b\n]]>.trace"
    finding = report["runs"][1]["findings"][0]
    assert (finding["rule"], finding["line"], finding["since"]["line"]) == ("ls020.settle", 13, 11)
    assert round((finding["time_ps"] - finding["since"]["time_ps"]) / 1e9, 2) == 4.1

    suite = ElementTree.parse("r.xml").getroot()[0]
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert suite[1].get("name") == "a \"b\" '<&>' \\xFF\\x1B\n]]>.trace"
    assert [case[0].tag for case in suite] == ["system-out", "failure", "error"]


def test_the_same_input_gives_the_same_bytes() -> None:
    vpanel("convert", "-", "in.vcd", stdin=init_of("l2f50"))
    for option in ("--json", "--junit", "--png"):
        outputs = {
            vpanel("check", "-", option, "-", stdin=Path("in.vcd").read_bytes()).raw
            for _ in range(3)
        }
        assert len(outputs) == 1 and outputs.pop()[:1] in b"{<\x89"


@pytest.mark.parametrize(
    "command",
    [
        "check {} --png old.png",
        "check {} --expect old.png --update",
        "check {} --json old.png",
        "check {} --junit old.png",
        "convert {} old.png --to vcd",
        "check {} --record old.gif",
    ],
)
def test_a_failed_write_is_trouble_and_leaves_the_old_file(command: str) -> None:
    old = [write("old.png", "old"), write("old.gif", "old")]
    result = run("sh", "-c", f"ulimit -f 0; {VPANEL} {command.format(GOOD)}", status=2)
    assert "cannot write old." in result.err
    assert sorted(Path().iterdir()) == sorted(old) and {path.read_text() for path in old} == {"old"}


def test_a_full_disk_and_a_closed_pipe_are_trouble() -> None:
    assert "No space left" in refusal("check", GOOD, "--json", "/dev/full")
    assert "cannot write nowhere/x.png" in refusal("check", GOOD, "--png", "nowhere/x.png")
    for command in ("check", "decode"):
        read_end, write_end = os.pipe()
        os.close(read_end)
        assert (
            subprocess.run(
                [VPANEL, command, GOOD], stdout=write_end, stderr=subprocess.DEVNULL
            ).returncode
            == 2
        )
        os.close(write_end)


def on_terminal(*command: str | Path, **env: str) -> bytes:
    ours, theirs = pty.openpty()
    subprocess.run(command, stdout=theirs, stderr=theirs, env=headless(TERM="xterm", **env))
    os.close(theirs)
    seen = b""
    with contextlib.suppress(OSError), os.fdopen(ours, "rb", 0) as terminal:
        while chunk := terminal.read(4096):
            seen += chunk
    return seen


def test_colour_and_progress_are_for_terminals_only() -> None:
    assert b"\x1b[1;31mFAIL" in on_terminal(VPANEL, "check", BROKEN)
    assert (
        b"\x1b"
        not in on_terminal(VPANEL, "check", BROKEN, NO_COLOR="1")
        + vpanel("check", BROKEN, status=1).raw
    )
    slow = f"(echo wait 1s; sleep 1.5; yes '# filler' | head -100000) | {VPANEL} check -"
    assert b"1.00 s emulated" in on_terminal("sh", "-c", slow)
    assert not run("sh", "-c", slow, status=1).err


def test_diff_shows_commands_waits_registers_and_pictures() -> None:
    changed = (
        SPOTTED.replace("7F3F", "7F1F 7F3F").replace("wait 7ms", "wait 8ms").replace("1B04 ", "")
    )
    out = vpanel("diff", GOOD, write("b.trace", changed), status=1).out
    assert (
        "\n-1B04        setup-1b" in out and "\n+7F1F        depth          8 bits a pixel\n" in out
    )
    assert "wait before EF90: 7.00 ms -> 8.00 ms" in out
    assert "register 90.08 column-start: 00 (window from column 0) -> 0A" in out
    assert "picture: 6 pixels differ in (10,20)-(12,21)" in out
    assert "wait before" not in vpanel("diff", GOOD, "b.trace", "--tolerance", "15%", status=1).out
    assert "wait before" in vpanel("diff", GOOD, "b.trace", "--tolerance", "900us", status=1).out
    vpanel("diff", GOOD, "-", "--init", stdin=SPOTTED)
    assert (
        "module: ls020 -> lph88" in vpanel("diff", GOOD, TRACES / "lph88-demo.trace", status=1).out
    )


@pytest.mark.parametrize("module", MODULES)
def test_a_trace_and_its_conversions_do_not_differ(module: str) -> None:
    trace = TRACES / ("ls020-short.trace" if module == "ls020" else f"{module}-demo.trace")
    vpanel("convert", trace, "a.vcd")
    vpanel("convert", "a.vcd", "b.trace")
    for converted in ("a.vcd", "b.trace"):
        assert "SAME" in vpanel("diff", trace, converted, "--tolerance", "1us").out
        vpanel("check", converted, "--strict")


def test_clock_rate_and_cs_framing_are_no_difference() -> None:
    reframed = (
        sample("ls020-short")
        .replace("13MHz", "50kHz")
        .replace("cmd FDFD FDFD", "cmd FD\ncmd FD FD\ncmd FD")
    )
    vpanel("diff", GOOD, "-", stdin=reframed.replace("FFFF*2904", "FFFF*4\ndata FFFF*2900"))


def test_diff_copes_with_long_runs_that_differ_throughout() -> None:
    def long_run(step: int) -> str:
        return init_of("ls020") + "".join(
            f"cmd 06{n % 100:02X}\ndata {n * step % 65536:04X}\n" for n in range(20000)
        )

    out = vpanel("diff", write("a.trace", long_run(1)), write("b.trace", long_run(3)), status=1).out
    assert "--all shows the rest" in out and len(out.splitlines()) < 260


def test_a_wait_that_crosses_a_limit_has_moved_however_little() -> None:
    inside, outside = (
        write(f"{wait}.trace", sample("ls020-short").replace("wait 7ms", f"wait {wait}"))
        for wait in ("5.52ms", "5.48ms")
    )
    assert "wait before EF90: 5.52 ms -> 5.48 ms" in vpanel("diff", inside, outside, status=1).out


def test_an_input_named_as_a_report_by_mistake_is_not_overwritten() -> None:
    first, second = (write(name, sample("ls020-short")) for name in ("a.trace", "b.trace"))
    assert "looks like an input" in refusal("check", "--json", first, second)
    assert first.read_text() == sample("ls020-short")
