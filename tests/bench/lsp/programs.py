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


def current_program(lines: int) -> list[str]:
    """The same words in the current dialect, which the first line asks for. There, `roll` is another word."""
    return ["VERSION 399000", *(line.replace("roll", "over") for line in program(lines - 1))]


def includer(library: str) -> list[str]:
    """A small program in the current dialect that calls the words of a large file."""
    words = [f"@use-{number} ( a b -- n ) {word_name(number)} 1 + ;" for number in range(20)]
    return ["VERSION 399000", f'INCLUDE "{library}"', *words, "1 2 use-7 ."]


# The definition that is typed key by key. Its comment, locals, quotation and string each stay open for a while.
TYPED = {
    "300k": '@show-mix ( a b -- n )\n    mix-17 dup 100 > [ "too large" 2 mix-4 ] ? 3 mix-12 ;',
    "current": '@show-mix ( a b -- n ) { a b }\n    a b mix-17 dup 100 > [ "too large" drop a mix-4 ] ? b mix-12 ;',
    "forth": ': show-mix ( a b -- n )\n    mix-17 dup 100 > if ." too large" 2 mix-4 then 3 mix-12 ;',
}


def repl_session(definitions: int) -> str:
    """Lines for the prompt: each definition calls an earlier one, and the last line prints their number."""
    lines = ["@w0 ( n -- n ) ;", *(f"@w{i} ( n -- n ) w{i // 2} 1 + ;" for i in range(1, definitions))]
    return "\n".join([*lines, f"{definitions} w0 ."]) + "\n"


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
