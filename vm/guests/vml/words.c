#include "vm/guests/vml/words.h"

#include "vm/guests/vml/vml.h"

// A word pops its operands into registers, the deepest into r0, and runs at most one instruction on them.
struct VmlWord {
    const char *name;
    unsigned pops;
    VmlOpcode opcode; // or VML_GAP
    unsigned x, y;
    const char *pushes; // registers, by their digit
    VmlOpcode branch;   // for a comparison: the one that is taken if r0 is to be 1
};

// clang-format off
static const VmlWord WORDS[] = {
    {"+",       2, VML_IADD, 0, 1, "0",   0},       {"d+",    2, VML_DADD, 0, 1, "0",  0},
    {"-",       2, VML_ISUB, 0, 1, "0",   0},       {"d-",    2, VML_DSUB, 0, 1, "0",  0},
    {"*",       2, VML_IMUL, 0, 1, "0",   0},       {"d*",    2, VML_DMUL, 0, 1, "0",  0},
    {"/",       2, VML_IDIV, 0, 1, "0",   0},       {"d/",    2, VML_DDIV, 0, 1, "0",  0},
    {"and",     2, VML_AND,  0, 1, "0",   0},       {"pow",   2, VML_POW,  1, 0, "1",  0},
    {"or",      2, VML_OR,   0, 1, "0",   0},       {"root",  2, VML_ROOT, 1, 0, "1",  0},
    {"not",     1, VML_NEG,  0, 0, "0",   0},       {"(int)", 1, VML_DCST, 0, 0, "0",  0},
    {"(float)", 1, VML_ICST, 0, 0, "0",   0},       {"copy",  2, VML_BUFC, 1, 0, "",   0},
    {"<",       2, VML_ICMP, 0, 1, "0",   VML_BLT}, {"d<",    2, VML_DCMP, 0, 1, "0",  VML_BLT},
    {">",       2, VML_ICMP, 0, 1, "0",   VML_BGT}, {"d>",    2, VML_DCMP, 0, 1, "0",  VML_BGT},
    {"=",       2, VML_ICMP, 0, 1, "0",   VML_BEQ}, {"d=",    2, VML_DCMP, 0, 1, "0",  VML_BEQ},
    {"!=",      2, VML_ICMP, 0, 1, "0",   VML_BNE}, {"d!=",   2, VML_DCMP, 0, 1, "0",  VML_BNE},
    {"str=",    2, VML_LSEQ, 0, 1, "0",   VML_BEQ}, {"str!=", 2, VML_LSEQ, 0, 1, "0",  VML_BNE},
    {"drop",    1, VML_GAP,  0, 0, "",    0},       {"dup",   1, VML_GAP,  0, 0, "00", 0},
    {"rot",     3, VML_GAP,  0, 0, "120", 0},       {"swap",  2, VML_GAP,  0, 0, "10", 0},
    {"@8",      1, VML_LEI,  0, 0, "0",   0},       {"!8",    2, VML_SEI,  1, 0, "",   0},
    {"@16",     1, VML_LST,  0, 0, "0",   0},       {"!16",   2, VML_SST,  1, 0, "",   0},
    {"@32",     1, VML_LTT,  0, 0, "0",   0},       {"!32",   2, VML_STT,  1, 0, "",   0},
    {"@64",     1, VML_LSF,  0, 0, "0",   0},       {"!64",   2, VML_SSF,  1, 0, "",   0},
    {"syscall", 1, VML_CALL, 0, 0, "",    0},
};
// clang-format on

const VmlWord *vml_word_named(Text name) {
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (text_is(name, WORDS[i].name)) return &WORDS[i];
    return NULL;
}

void vml_word_emit(const VmlWord *word, Build *build) {
    for (unsigned r = word->pops; r > 0; r--)
        vml_emit(build, (VmlInstruction){.opcode = VML_POP, .x = r - 1});
    if (word->opcode != VML_GAP) vml_emit(build, (VmlInstruction){word->opcode, word->x, word->y, 0});
    if (word->branch) {
        vml_emit(build, (VmlInstruction){.opcode = VML_MOV, .operand = 1});
        uint32_t past = build_address(build) + vml_length(word->branch) + vml_length(VML_MOV);
        vml_emit(build, (VmlInstruction){.opcode = word->branch, .operand = past});
        vml_emit(build, (VmlInstruction){.opcode = VML_MOV, .operand = 0});
    }
    for (const char *digit = word->pushes; *digit; digit++)
        vml_emit(build, (VmlInstruction){.opcode = VML_PUSH, .x = (unsigned)(*digit - '0')});
}

void vml_emit_test(Build *build) {
    vml_emit(build, (VmlInstruction){.opcode = VML_POP});
    vml_emit(build, (VmlInstruction){.opcode = VML_MOV, .x = 1, .operand = 1});
    vml_emit(build, (VmlInstruction){.opcode = VML_ICMP, .y = 1});
    vml_emit(build, (VmlInstruction){.opcode = VML_BNE});
}
