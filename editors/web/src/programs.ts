// The programs that the page can open, and the check that a program from a link or from storage must pass.

/** The path is relative to the playground's folder, as `lander/main.lux`. */
export interface SourceFile {
  path: string;
  text: string;
}

/** The first file is the one that runs. */
export type ProgramFiles = [SourceFile, ...SourceFile[]];

export interface Program {
  id: string;
  title: string;
  /** The heading that it stands under in the menu. */
  group: string;
  files: ProgramFiles;
}

/** The servers see the open program's files here, and no others. */
export const FOLDER = "/playground";
export const FOLDER_URI = `file://${FOLDER}`;

/** Each file gets an editor of its own, so there must not be many. */
const MAX_FILES = 32;
const SOURCE_PATH = /^(?:[\w-]{1,40}\/){0,4}[\w-]{1,40}\.lux$/;

export const uriOf = (file: SourceFile): string => `${FOLDER_URI}/${file.path}`;

function isSourceFile(value: unknown): value is SourceFile {
  const { path, text } = (value ?? {}) as Partial<Record<keyof SourceFile, unknown>>;
  return typeof path === "string" && SOURCE_PATH.test(path) && typeof text === "string";
}

/** Undefined if the JSON does not hold a program's files. */
export function parseFiles(json: string): ProgramFiles | undefined {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    return undefined;
  }
  if (!Array.isArray(value) || value.length > MAX_FILES || !value.every(isSourceFile)) {
    return undefined;
  }
  const [first, ...others] = value.map(({ path, text }) => ({ path, text }));
  const arePathsDistinct = new Set(value.map(({ path }) => path)).size === value.length;
  return first && arePathsDistinct ? [first, ...others] : undefined;
}
