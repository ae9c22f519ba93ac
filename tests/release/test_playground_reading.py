"""What the calculator makes of typed numbers and pasted matrices. Values are worked by hand."""

import numpy as np
from numpy.testing import assert_allclose

READ = """async ([file, name, texts]) => {
    const read = (await import(`../../assets/calculator/${file}.js`))[name];
    const { attempt } = await import("../../assets/calculator/problem.js");
    return texts.map((text) => attempt(() => read(text))).map((found) => found.message ?? found);
}"""
LAGGING = -115 - 115j * np.sqrt(3)
NUMBERS = {
    **dict.fromkeys(["230∠-120", "230<-120°", " 230 ∠ −120 deg", "230 V @ 240"], LAGGING),
    **dict.fromkeys(["3+j4", "3+4i", "3 + 4 j", "(3+4j)", "j4+3", "3\t+j4", "3+j4 kΩ"], 3 + 4j),
    **{"−j4": -4j, "0,5": 0.5, "0,234": 0.234, "1.234": 1.234, "1e-3": 0.001, "2<0 rad": 2},
    **{"1,234.5": 1234.5, "1.234,5": 1234.5, "1,234+j0,5": 1.234 + 0.5j, "2<180,000": -2},
}
BAD_NUMBERS = {
    **dict.fromkeys(["3 4", "230\t-120", "1 234"], "two numbers"),
    **dict.fromkeys(["3+4", "NaN", "Infinity", "3+j", "230<", "0x10", "<b>"], "Cannot read"),
    **{"": "Type a value", "1,234": "1.234 or 1234", "1,2,3": "not one", "1.2.3": "not one"},
    **{"1e999": "range", "1e-999": "range", "-1<30": "negative", "5 mv": "milli or mega"},
    **{"12O": "not a unit", "5k": "not a unit", "1 V<3 A": "two units"},
}
SYMMETRIC = np.array([[1, 2, 3], [2, 4, 5], [3, 5, 6]])
MATRICES = {
    **dict.fromkeys(
        [
            "1\t2\t3\r\n2\t4\t5\r\n3\t5\t6\r\n",
            "1,2,3\n2,4,5\n3,5,6",
            "1;2;3\n2;4;5\n3;5;6",
            "[1 2 3; 2 4 5; 3 5 6]",
            "[[1, 2, 3], [2, 4, 5], [3, 5, 6]]",
            "[1 | 2 4 | 3 5 6]",
            "1\n2 4\n3 5 6",
            "1\t2\t3\n\t4\t5\n\t\t6",
            "Z (Ω/km)\tA\tB\tC\nA\t1\t2\t3\nB\t2\t4\t5\nC\t3\t5\t6",
            "\ta\tb\tc\na\t1\t2\t3\nb\t\t4\t5\nc\t\t\t6",
            "\t1\t2\t3\n1\t1\t2\t3\n2\t2\t4\t5\n3\t3\t5\t6",
            "Phase A 1 2 3\nPhase B 2 4 5\nPhase C 3 5 6",
            "| | a | b | c |\n|-|-|-|-|\n| a | 1 | 2 | 3 |\n| b | 2 | 4 | 5 |\n| c | 3 | 5 | 6 |",
            "1 Ω\n2000 mΩ 4 Ω\n3 Ω 5 Ω 6 Ω",
        ],
        SYMMETRIC,
    ),
    "1,001 2,002 3,003\n4,004 5,005\n6,0060": SYMMETRIC * 1.001,
    "1 + j1\n2 + j2  4 + j4\n3 + j3  5 + j5  6 + j6": SYMMETRIC * (1 + 1j),
    "1 -j1\n2 -j2 4 -j4\n3 -j3 5 -j5 6 -j6": SYMMETRIC * (1 - 1j),
    "1 ∠ 90°\n2∠90 4 < 90\n3∠90° j5 6j": SYMMETRIC * 1j,
    "1 -j2 3\n4 5 6\n7 8 9": np.array([[1, -2j, 3], [4, 5, 6], [7, 8, 9]]),
    str(SYMMETRIC * (1 + 0.5j)): SYMMETRIC * (1 + 0.5j),
}
BAD_MATRICES = {
    "3 4 1 2 1 2\n1 2 3 4 1 2\n1 2 1 2 3 4": "Six numbers",
    "3 4\n1\t2\n1\t2\t3": "two numbers",
    "1,234\n2\t4\n3\t5\t6": "1.234 or 1234",
    "1,5 2\n3,5 4\n5,5 6": "value",
    "1 2 3\n4 5 6": "2 row",
    "1 2 3\n4 5\n7 8 9": "3, 2, 3",
    "1 2 3\n4 NaN 6\n7 8 9": "Row 2, value 2",
    "1\t2\t3\n4\t\t5\n\t\t6": "empty cell",
    "a 1 2 3\nc 2 4 5\nb 3 5 6": "a, c, b",
    "1 Ω\n2 pu 4\n3 5 6": "do not mix",
    "a b c": "no numbers",
}


def check(page, module, key, good, bad):
    found = page.evaluate(READ, [*module, [*good, *bad]])
    found = dict(zip([*good, *bad], found, strict=True))
    for text, expected in good.items():
        assert isinstance(found[text], dict), (text, found[text])
        assert_allclose(np.array(found[text][key]) @ [1, 1j], expected, rtol=1e-12, err_msg=text)
    for text, words in bad.items():
        assert isinstance(found[text], str), (text, found[text])
        assert words in found[text], text


def test_numbers_and_matrices(visit):
    page = visit("start/playground/", reduced_motion="reduce")
    check(page, ["read-number", "readNumber"], "value", NUMBERS, BAD_NUMBERS)
    check(page, ["read-matrix", "readMatrix"], "z", MATRICES, BAD_MATRICES)
