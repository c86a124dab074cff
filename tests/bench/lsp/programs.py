"""Seeded programs of any length, with the same words in LUX and in Forth."""

import random
from typing import Callable

# Each takes two values and leaves one. {a} and {b} are earlier words of that kind, and {n} is a number.
BODIES = [
    ("swap {n} + {a} dup {b}", "swap {n} + {a} dup {b}"),
    ("roll {a} * {n} mod inc", "over {a} * {n} mod 1+"),
    ("dup 0 < [ + ] [ {a} ] ?:", "dup 0 < if + else {a} then"),
    ("{a} [ {n} {b} ] 3 #:", "{a} 3 0 do {n} {b} loop"),
    ("- dup {n} > [ 2 {a} ] ?", "- dup {n} > if 2 {a} then"),
    ("roll roll {a} rot rot {b} +", "over over {a} rot rot {b} +"),
]


def word_name(number: int) -> str:
    return f"mix-{number}"


def program(lines: int, forth: bool = False, seed: int = 1) -> list[str]:
    """One definition a line, about 50 bytes each. Half have a stack comment, and the rest are inferred."""
    chance = random.Random(seed)
    start = ": " if forth else "@"
    text = [f"{start}{word_name(0)} ( a b -- n ) + ;"]
    for number in range(1, lines):
        a, b = (word_name(chance.randrange(number)) for _ in range(2))
        body = chance.choice(BODIES)[forth].format(a=a, b=b, n=chance.randrange(2, 1000))
        comment = " ( a b -- n )" if chance.random() < 0.5 else ""
        text.append(f"{start}{word_name(number)}{comment} {body} ;")
    return text


def module(number: int, lines: int) -> str:
    """A file of a workspace, which imports and calls the one at half its number."""
    parent = f"PART{number // 2}"
    head = [f"MODULE PART{number}", f"IMPORT {parent}", f"@entry ( a b -- n ) {parent}::{word_name(1)} ;"]
    return "\n".join(head + program(lines - len(head), seed=number)) + "\n"


# Extreme shapes, by the number of their repeated part. Each starts with the word `w0`.
SHAPES: dict[str, Callable[[int], str]] = {
    "a chain of calls": lambda size: "".join(f"@w{i} w{i + 1} ;\n" for i in range(size)) + f"@w{size} + ;",
    "one huge line": lambda size: "@w0 ( é -- é ) ; 1 " + "[ w0 ] call (😀) " * size,
    "one huge word": lambda size: "@w0 ( n -- n )\n" + "    dup 9 > [ dec w0 ] ?\n" * size + ";",
    "errors": lambda size: "@w0 ;\n" + "".join(f"@w{i + 1} w0 oops{i} ;\n" for i in range(size)),
    "modules": lambda size: "@w0 ;\n"
    + "".join(f"MODULE M{i} IMPORT M{i} AS A{i} @x w0 ; A{i}::x\n" for i in range(size)),
    "locals and fields": lambda size: "@w0 ;\n"
    + "".join(f"FIELDS t{i} x ; @w{i + 1} {{ p -- n }} w0 p t{i}.x@ ;\n" for i in range(size)),
}
