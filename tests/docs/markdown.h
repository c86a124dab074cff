// markdown.h: the little that the tests need to know of a Markdown page: its code blocks, links and headings.
#pragma once

#include "base/arena.h"
#include "base/vec.h"

typedef struct {
    const char *info; // what follows the opening fence, such as "lux fragment"
    const char *code;
    uint32_t line;
    bool follows_block; // only empty lines lie between this block and the one before
} Block;

typedef struct {
    const char *target;
    uint32_t line;
} Link;

typedef struct {
    VEC(Block) blocks;
    VEC(Link) links;
    VEC(const char *) anchors; // one for each heading, as GitHub makes them
    Arena arena;
} Page;

Page page_parse(Text markdown);
// A file that cannot be read fails the test.
Page page_read(const char *path);
bool page_has_anchor(const Page *page, const char *anchor);
void page_free(Page *page);

// The paths of all the project's pages.
StringList project_pages(void);
