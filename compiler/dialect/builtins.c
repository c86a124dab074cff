#include "compiler/dialect/builtins.h"

#include "base/memory.h"

// clang-format off
//      name, operation, group, takes, leaves, picture, summary, example, result
#define ROW(name, op, group, ...) {name, BUILTIN_##op, GROUP_##group, __VA_ARGS__}

// The rows that both dialects share, each under the name that a dialect gives it.
#define DUP(name) ROW(name, DUP, STACK, 1, 2, "( a -- a a )", "Copies the top value.", "5 " name, "leaves 5 5")
#define DROP(name) ROW(name, DROP, STACK, 1, 0, "( a -- )", "Discards the top value.", "1 2 " name, "leaves 1")
#define SWAP(name) ROW(name, SWAP, STACK, 2, 2, "( a b -- b a )", "Exchanges the top two values.", "1 2 " name, "leaves 2 1")
#define ROT(name) ROW(name, ROT, STACK, 3, 3, "( a b c -- b c a )", "Brings the third value to the top.", "1 2 3 " name, "leaves 2 3 1")
#define BINARY(name, op, group, picture, summary, operands, result) \
    ROW(name, op, group, 2, 1, picture, summary, operands " " name, "leaves " result)
#define UNARY(name, op, group, summary, operand, result) \
    ROW(name, op, group, 1, 1, "( a -- n )", summary, operand " " name, "leaves " result)
#define ARITHMETIC(name, op, ...) BINARY(name, op, ARITHMETIC, "( a b -- n )", __VA_ARGS__)
#define ADD(name) ARITHMETIC(name, ADD, "Adds two numbers. Results wrap at 32 bits.", "7 3", "10")
#define SUB(name) ARITHMETIC(name, SUB, "Subtracts the top number from the one below.", "7 3", "4")
#define MUL(name) ARITHMETIC(name, MUL, "Multiplies two numbers. Results wrap at 32 bits.", "7 3", "21")
#define DIV(name) ARITHMETIC(name, DIV, "Divides a by b, rounding toward zero. Dividing by zero is a run-time error.", "-7 2", "-3")
#define MOD(name) ARITHMETIC(name, MOD, "The remainder of a divided by b, with the sign of a.", "7 3", "1")
#define INC(name) UNARY(name, INC, ARITHMETIC, "Adds 1.", "7", "8")
#define DEC(name) UNARY(name, DEC, ARITHMETIC, "Subtracts 1.", "7", "6")
#define NEGATE(name) UNARY(name, NEGATE, ARITHMETIC, "Changes the sign.", "7", "-7")
#define NOT(name) UNARY(name, NOT, BITS, "Flips every bit. This is no logical not: for that, write `0 =`.", "1", "-2")
#define AND(name) BINARY(name, AND, BITS, "( a b -- n )", "The bits that are set in both.", "12 10", "8")
#define OR(name) BINARY(name, OR, BITS, "( a b -- n )", "The bits that are set in either.", "12 10", "14")
#define XOR(name) BINARY(name, XOR, BITS, "( a b -- n )", "The bits that are set in exactly one.", "12 10", "6")
#define SHIFT(name, op, ...) BINARY(name, op, BITS, "( a count -- n )", __VA_ARGS__)
#define COMPARE(name, op, relation, operands, result) \
    BINARY(name, op, COMPARISON, "( a b -- flag )", "1 if a is " relation " b, else 0.", operands, result)
#define EQ(name) COMPARE(name, EQ, "equal to", "3 3", "1")
#define NE(name) COMPARE(name, NE, "different from", "3 3", "0")
#define LT(name) COMPARE(name, LT, "less than", "2 3", "1")
#define GT(name) COMPARE(name, GT, "greater than", "2 3", "0")
#define LE(name) COMPARE(name, LE, "at most", "3 3", "1")
#define GE(name) COMPARE(name, GE, "at least", "2 3", "0")
#define PRINT ROW(".", PRINT, OUTPUT, 1, 0, "( n -- )", "Prints a number in decimal, with no space after it.", "42 .", "prints 42")
#define EMIT(name, summary) ROW(name, EMIT, OUTPUT, 1, 0, "( c -- )", summary, "72 " name, "prints H")
#define EXIT(name, more) ROW(name, EXIT, CONTROL, 0, 0, "( -- )", \
    "Leaves the innermost quotation or word, so inside `[ … ] ?` it leaves only that quotation. " more, \
    "[ 1 " name " 2 ] call 3", "leaves 1 3")
#define CALL(name) ROW(name, CALL, COMBINATOR, 1, 0, "( q -- )", "Runs the quotation.", "3 [ 1 + ] " name, "leaves 4")
#define IF ROW("?", IF, COMBINATOR, 2, 0, "( flag q -- )", "If: runs q when the flag is not zero.", "-5 dup 0 < [ negate ] ?", "leaves 5")
#define UNLESS ROW("!:", UNLESS, COMBINATOR, 2, 0, "( flag q -- )", "Unless: runs q when the flag is zero.", "7 0 [ 1 + ] !:", "leaves 8")
#define IF_ELSE ROW("?:", IF_ELSE, COMBINATOR, 3, 0, "( flag yes no -- )", \
    "If-else: runs yes when the flag is not zero, and no when it is.", "2 3 < [ 10 ] [ 20 ] ?:", "leaves 10")
#define TIMES(more) ROW("#:", TIMES, COMBINATOR, 2, 0, "( q n -- )", \
    "Times: runs q n times, and not at all if n is zero or negative. It passes no index" more ".", \
    "1 [ 2 * ] 10 #:", "leaves 1024")

static const Builtin BUILTINS_300K[] = {
    DUP("dup"), DROP("drop"), SWAP("swap"),
    ROW("roll", OVER, STACK, 2, 3, "( a b -- a b a )", "Copies the second value to the top. Forth calls this `over`.",
        "1 2 roll", "leaves 1 2 1"),
    ROT("rot"),
    ADD("+"), SUB("-"), MUL("*"), DIV("/"), MOD("mod"), INC("inc"), DEC("dec"), NEGATE("negate"),
    AND("and"), OR("or"), XOR("xor"), NOT("not"),
    SHIFT("lshift", LSHIFT, "Shifts left by the count's remainder over 32. A negative remainder gives 0.", "1 4", "16"),
    EQ("="), NE("!="), LT("<"), GT(">"),
    PRINT, EMIT("emit", "Prints the character that has this code."),
    EXIT("exit", "At top level it ends the program."), CALL("call"),
    ROW("dip", CALL, COMBINATOR, 1, 0, "( q -- )",
        "The same as `call`. Unlike the `dip` of other stack languages, it hides nothing from q.",
        "3 4 [ 10 * ] dip", "leaves 3 40"),
    ROW("keep", KEEP_BELOW, COMBINATOR, 2, 1, "( x q -- x … )",
        "Copies x, then runs q. The original x ends up below q's results.", "6 [ dup * ] keep", "leaves 6 36"),
    IF, UNLESS, IF_ELSE,
    ROW("|:", WHILE_COPY, COMBINATOR, 2, 0, "( test body -- )",
        "While: each round copies the top value, runs test on the copy and pops a flag. It stops if the flag is "
        "zero, and else runs body.",
        "3 [ 0 > ] [ dup . dec ] |:", "prints 321 and leaves 0"),
    TIMES(""),
};

#define LSHIFT(name) SHIFT(name, SHL, "Shifts left, by the count's low five bits.", "1 4", "16")
#define RSHIFT(name) SHIFT(name, SHR, "Shifts right, by the count's low five bits, and fills with zeros.", "16 4", "1")
#define UNUSABLE(name, op, group, takes, leaves, picture, instead, example) ROW(name, op, group, takes, leaves, picture, \
    "Unusable: LUX has no way to give this instruction its address. Use `" instead "`.", example, "is an error")

static const Builtin BUILTINS_CURRENT[] = {
    DUP("DUP"), DROP("DROP"), SWAP("SWAP"),
    ROW("OVER", OVER, STACK, 2, 3, "( a b -- a b a )", "Copies the second value to the top.", "1 2 OVER", "leaves 1 2 1"),
    ROT("ROT"),
    ROW("PICK", PICK, STACK, 1, 1, "( xn … x0 n -- xn … x0 xn )",
        "Pops an index, and copies the value that deep to the top. `0 PICK` is `DUP`.", "7 8 9 2 PICK", "leaves 7 8 9 7"),
    ROW("ROLL", ROLL, STACK, 1, 0, "( xn … x0 n -- xn-1 … x0 xn )",
        "Pops an index, and moves the value that deep to the top. What 300K calls `roll` is `OVER` here.",
        "7 8 9 2 ROLL", "leaves 8 9 7"),
    ROW("PUSHR", LOOP_PUSH, STACK, 1, 0, "( v -- )", "Moves a value to the loop stack.", "1 2 PUSHR 10 + POPR", "leaves 11 2"),
    ROW("POPR", LOOP_POP, STACK, 0, 1, "( -- v )", "Moves a value back from the loop stack.", "1 2 PUSHR 10 + POPR", "leaves 11 2"),
    ROW("PEEKR", LOOP_PEEK, STACK, 0, 1, "( -- v )", "Copies the top of the loop stack.", "5 PUSHR PEEKR POPR", "leaves 5 5"),
    ROW("PEEKR2", LOOP_PEEK_SECOND, STACK, 0, 1, "( -- v )", "Copies the second item of the loop stack.",
        "5 PUSHR 6 PUSHR PEEKR2 POPR POPR", "leaves 5 6 5"),
    ADD("+"), ADD("ADD"), SUB("-"), SUB("SUB"), MUL("*"), MUL("MUL"), DIV("/"), DIV("DIV"), MOD("MOD"),
    ROW("DIVMOD", DIVMOD, ARITHMETIC, 2, 2, "( a b -- quotient remainder )", "Divides a by b, rounding toward zero.",
        "7 3 DIVMOD", "leaves 2 1"),
    ARITHMETIC("MIN", MIN, "The smaller of two numbers.", "7 3", "3"),
    ARITHMETIC("MAX", MAX, "The larger of two numbers.", "7 3", "7"),
    INC("INC"), DEC("DEC"), NEGATE("NEGATE"), UNARY("ABS", ABS, ARITHMETIC, "Drops the sign.", "-7", "7"),
    AND("AND"), OR("OR"), XOR("XOR"), NOT("NOT"), LSHIFT("SHL"), LSHIFT("LSHIFT"), RSHIFT("SHR"), RSHIFT("RSHIFT"),
    SHIFT("SAR", SAR, "Shifts right, by the count's low five bits, and keeps the sign.", "-16 2", "-4"),
    EQ("="), EQ("EQ"), NE("<>"), NE("NEQ"), LT("<"), LT("LT"), GT(">"), GT("GT"), LE("<="), LE("LTE"), GE(">="), GE("GTE"),
    PRINT, EMIT("EMIT", "Writes the low byte of the value. A character outside ASCII takes one `EMIT` for each of its bytes."),
    ROW("LOADI", LOAD_CELL, MEMORY, 1, 1, "( addr -- v )", "Reads the 32-bit cell at an address, which must be a multiple of 4.",
        "RESERVE score 4 ; 7 score STOREI score LOADI", "leaves 7"),
    ROW("STOREI", STORE_CELL, MEMORY, 2, 0, "( v addr -- )", "Writes the 32-bit cell at an address, which must be a multiple of 4. Code and strings are read-only.",
        "RESERVE score 4 ; 7 score STOREI score LOADI", "leaves 7"),
    ROW("FRAME!", FRAME, MEMORY, 1, 0, "( v1 … vn n -- )",
        "Pops n values into a new frame of numbered locals. Slot 0 is the former top. Close it with `n UNFRAME!`.",
        "7 8 2 FRAME! 1 LOCAL@ 2 UNFRAME!", "leaves 7"),
    ROW("UNFRAME!", UNFRAME, MEMORY, 1, 0, "( n -- )", "Closes the newest frame. n must be the size that `FRAME!` gave it.",
        "7 8 2 FRAME! 1 LOCAL@ 2 UNFRAME!", "leaves 7"),
    ROW("LOCAL@", LOCAL_READ, MEMORY, 1, 1, "( i -- v )", "Reads slot i of the newest frame.",
        "7 8 2 FRAME! 0 LOCAL@ 2 UNFRAME!", "leaves 8"),
    ROW("LOCAL!", LOCAL_WRITE, MEMORY, 2, 0, "( v i -- )", "Writes slot i of the newest frame.",
        "7 1 FRAME! 9 0 LOCAL! 0 LOCAL@ 1 UNFRAME!", "leaves 9"),
    UNUSABLE("LOAD", LOAD_DIRECT, MEMORY, 0, 1, "( -- v )", "LOADI", "LOAD"),
    UNUSABLE("STORE", STORE_DIRECT, MEMORY, 1, 0, "( v -- )", "STOREI", "1 STORE"),
    UNUSABLE("JNZ", JUMP_IF_DIRECT, CONTROL, 1, 0, "( flag -- )", "?", "1 JNZ"),
    ROW("YIELD", YIELD, CONTROL, 0, 0, "( -- )", "Pauses, so that the host can run. The program then goes on from here.",
        "1 YIELD 2", "leaves 1 2"),
    EXIT("EXIT", "It closes the named frames that were opened there. At top level it is a run-time error: use `HALT`."),
    ROW("HALT", HALT, CONTROL, 0, 0, "( -- )", "Stops the machine. It never returns.", "1 HALT", "leaves 1"),
    ROW("JMPSTACK", JUMP, CONTROL, 1, 0, "( q -- )", "Closes the named frames of this body, and jumps to q. The rest of the body is not run.",
        "@one 1 ; @go $one JMPSTACK ; go", "leaves 1"),
    CALL("CALL"), CALL("CALLSTACK"),
    ROW("DIP", DIP, COMBINATOR, 2, 1, "( x q -- x )", "Hides x, runs q, and puts x back on top. Only in capitals.",
        "3 4 [ 10 * ] DIP", "leaves 30 4"),
    ROW("KEEP", KEEP, COMBINATOR, 2, 1, "( x q -- … x )",
        "Runs q with x on the stack, then pushes x again, on top of q's results. Only in capitals.",
        "6 [ DUP * ] KEEP", "leaves 36 6"),
    IF, UNLESS, IF_ELSE,
    ROW("|:", WHILE, COMBINATOR, 2, 0, "( test body -- )",
        "While: each round runs test and pops a flag. It stops if the flag is zero, and else runs body. Nothing is "
        "copied, so a test of the top value needs its own `DUP`.",
        "3 [ DUP 0 > ] [ DUP . DEC ] |:", "prints 321 and leaves 0"),
    TIMES(", but in q `PEEKR` gives n, n-1 and so on down to 1"),
};
// clang-format on

BuiltinList builtins_of(Dialect dialect) {
    if (dialect == DIALECT_CURRENT) return (BuiltinList){BUILTINS_CURRENT, COUNT_OF(BUILTINS_CURRENT)};
    return (BuiltinList){BUILTINS_300K, COUNT_OF(BUILTINS_300K)};
}

const Builtin *builtin_find(Dialect dialect, Text name) {
    BuiltinList list = builtins_of(dialect);
    if (!name.length) return NULL;
    // Most names differ from a built-in's in more than the case of their first byte.
    for (const Builtin *builtin = list.items; builtin < list.items + list.count; builtin++)
        if (!((builtin->name[0] ^ name.data[0]) & ~0x20) && text_is_fold(name, builtin->name)) return builtin;
    return NULL;
}

const char *builtin_group_name(BuiltinGroup group) {
    static const char *const NAMES[] = {"stack",  "arithmetic", "bits",    "comparison",
                                        "output", "memory",     "control", "combinator"};
    return NAMES[group];
}

bool builtin_fold(BuiltinOp op, int32_t a, int32_t b, int32_t *result) {
    uint32_t x = (uint32_t)a, y = (uint32_t)b, folded;
    if ((op == BUILTIN_DIV || op == BUILTIN_MOD) && b == 0) return false;
    switch (op) {
    case BUILTIN_ADD: folded = x + y; break;
    case BUILTIN_SUB: folded = x - y; break;
    case BUILTIN_MUL: folded = x * y; break;
    case BUILTIN_DIV: folded = b == -1 ? 0 - x : (uint32_t)(a / b); break;
    case BUILTIN_MOD: folded = b == -1 ? 0 : (uint32_t)(a % b); break;
    case BUILTIN_INC: folded = x + 1; break;
    case BUILTIN_DEC: folded = x - 1; break;
    case BUILTIN_NEGATE: folded = 0 - x; break;
    case BUILTIN_NOT: folded = ~x; break;
    case BUILTIN_AND: folded = x & y; break;
    case BUILTIN_OR: folded = x | y; break;
    case BUILTIN_XOR: folded = x ^ y; break;
    case BUILTIN_LSHIFT: folded = b % 32 < 0 ? 0 : x << b % 32; break;
    case BUILTIN_SHL: folded = x << (y & 31); break;
    case BUILTIN_SHR: folded = x >> (y & 31); break;
    case BUILTIN_SAR: folded = a < 0 ? ~(~x >> (y & 31)) : x >> (y & 31); break;
    case BUILTIN_MIN: folded = a < b ? x : y; break;
    case BUILTIN_MAX: folded = a > b ? x : y; break;
    case BUILTIN_ABS: folded = a < 0 ? 0 - x : x; break;
    case BUILTIN_EQ: folded = a == b; break;
    case BUILTIN_NE: folded = a != b; break;
    case BUILTIN_LT: folded = a < b; break;
    case BUILTIN_GT: folded = a > b; break;
    case BUILTIN_LE: folded = a <= b; break;
    case BUILTIN_GE: folded = a >= b; break;
    default: return false;
    }
    *result = (int32_t)folded;
    return true;
}
