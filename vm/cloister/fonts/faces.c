// faces.c: the three built-in fonts of font.h. pack.cmake makes their bytes from the pictures in *.txt.
#include "vm/cloister/font.h"

// pack.cmake makes these from the drawings in this folder.
static const uint8_t CHICAGO[FACE_FONT_BYTES] = {
#include "chicago.inc"
};
static const uint8_t GENEVA[FACE_FONT_BYTES] = {
#include "geneva.inc"
};
static const uint8_t MONACO[FACE_FONT_BYTES] = {
#include "monaco.inc"
};

const uint8_t *font_of_face(uint8_t face) {
    return face == FACE_GENEVA ? GENEVA : face == FACE_MONACO ? MONACO : CHICAGO;
}
