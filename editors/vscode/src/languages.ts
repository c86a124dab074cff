// The languages that the tools serve.

interface Language {
  /** What a file's name ends in, which the tools go by. */
  extension: string;
  /** The name that `nux --machine` and the debugger know. LUX itself needs none. */
  machine?: string;
}

export const LANGUAGES = new Map<string, Language>([
  ["lux", { extension: ".lux" }],
  ["muxleq", { extension: ".mux", machine: "muxleq" }],
  ["neu", { extension: ".nb", machine: "neu" }],
  ["vml", { extension: ".vml", machine: "vml" }],
  ["vml-asm", { extension: ".s", machine: "vml" }],
  ["chaneque", { extension: ".cha", machine: "chaneque" }],
]);

export const LANGUAGE_IDS = [...LANGUAGES.keys()];
