// Puts a program into a URL's fragment, and takes it out again. A browser never sends the fragment to a server.
// The fragment is `#code=` and the files as JSON, compressed with zlib, in base64url. Zlib's checksum reveals a link
// that was cut short.

import { parseFiles, type ProgramFiles } from "./programs";

export const LINK_PREFIX = "#code=";

/** Some browsers take no longer address. */
const MAX_FRAGMENT_CHARACTERS = 64_000;
/** A short link can unpack to a thousand times its size. */
const MAX_PROGRAM_BYTES = 500_000;

const LIMITS = `a link holds ${String(MAX_PROGRAM_BYTES / 1000)} KB of text, packed into ${String(MAX_FRAGMENT_CHARACTERS)} characters`;
const TOO_LARGE_TO_OPEN = `This link is too large to open: ${LIMITS} at most.`;
const TOO_LARGE_TO_SHARE = `This program is too large to share: ${LIMITS} at most.`;
const BROKEN = "This link is broken: it does not hold a whole program. It may have been cut short when it was copied.";

/** Rejects with a message for the user. */
export async function fragmentOf(files: ProgramFiles): Promise<string> {
  const json = new Blob([JSON.stringify(files)]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const fragment = LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (json.size > MAX_PROGRAM_BYTES || fragment.length > MAX_FRAGMENT_CHARACTERS) {
    throw new Error(TOO_LARGE_TO_SHARE);
  }
  return fragment;
}

/** Undefined as soon as the text proves too large. Rejects if it is not base64url or not zlib. */
async function unpack(base64url: string): Promise<string | undefined> {
  const binary = atob(base64url.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
  const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const parts: BlobPart[] = [];
  let size = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    parts.push(part.value);
    size += part.value.length;
    if (size > MAX_PROGRAM_BYTES) {
      await reader.cancel();
      return undefined;
    }
  }
  return new Blob(parts).text();
}

/** Rejects with a message for the user. */
export async function filesOf(fragment: string): Promise<ProgramFiles> {
  if (fragment.length > MAX_FRAGMENT_CHARACTERS) {
    throw new Error(TOO_LARGE_TO_OPEN);
  }
  const json = await unpack(fragment.slice(LINK_PREFIX.length)).catch(() => "");
  if (json === undefined) {
    throw new Error(TOO_LARGE_TO_OPEN);
  }
  const files = parseFiles(json);
  if (!files) {
    throw new Error(BROKEN);
  }
  return files;
}
