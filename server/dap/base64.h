// base64.h: bytes as the protocol carries them (RFC 4648).
#pragma once

#include "base/buffer.h"

void base64_encode(Text bytes, Buffer *out);
// Padding is optional. False if the text is not base64.
bool base64_decode(Text text, Buffer *out);
