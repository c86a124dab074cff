// The playground's start: it opens a program from the menu, from storage or from a link, saves its edits and shares it.

import { browserWorker } from "../../shared/browser";
import { element } from "../../vscode/screen/elements";
import { isCopy, Library, newCopyId } from "./library";
import { filesOf, fragmentOf, LINK_PREFIX } from "./links";
import { hideNotice, messageOf, part, showNotice } from "./page";
import type { Program } from "./programs";
import { Runner } from "./runner";
import { Sources, type Engine } from "./sources";

/** The id of a link's program until its first edit, which makes a copy. It is never saved. */
const LINK_ID = "link";

async function fetchFile(name: string): Promise<Response> {
  const response = await fetch(name);
  if (!response.ok) {
    throw new Error(`${name}: status ${String(response.status)}`);
  }
  return response;
}

/** A worker from a blob is under the page's content policy, and can be started again with no server in reach. */
async function loadEngine(): Promise<Engine> {
  const [module, script] = await Promise.all([
    fetchFile("lux.wasm").then(async (response) => WebAssembly.compile(await response.arrayBuffer())),
    fetchFile("worker.js").then((response) => response.text()),
  ]);
  const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return { module, startWorker: () => browserWorker(url) };
}

function dropFragment(): void {
  history.replaceState(null, "", location.pathname + location.search);
}

class Playground {
  private readonly engine = loadEngine();
  private readonly runner = new Runner();
  private readonly menu = part("programs") as HTMLSelectElement;
  private readonly library = new Library((id) => {
    const program = this.library.find(id);
    if (program.id === this.id) {
      this.sources?.replaceTexts(program.files, true);
    }
  });
  private id = "";
  private sources: Sources | undefined;

  async start(): Promise<void> {
    this.engine.catch((error: unknown) => {
      part("problems").hidden = true;
      showNotice("error", `The LUX tools could not be loaded, so nothing is checked or run (${messageOf(error)}).`);
    });
    this.menu.addEventListener("change", () => {
      hideNotice();
      this.openSaved(this.library.find(this.menu.value));
    });
    part("reset").addEventListener("click", () => {
      this.resetOrDelete();
    });
    part("share").addEventListener("click", () => void this.share());
    addEventListener("hashchange", () => void this.followAddress());
    await this.followAddress();
  }

  private async followAddress(): Promise<void> {
    const { hash } = location;
    if (hash.startsWith(LINK_PREFIX)) {
      try {
        this.open({ id: LINK_ID, title: "From a link", group: "Shared with you", files: await filesOf(hash) });
        showNotice("note", "This program came from a link, and runs only if you ask. Your own are still in the menu.");
        return;
      } catch (error) {
        showNotice("error", `${messageOf(error)} Nothing of yours has changed.`);
      }
    } else if (this.sources) {
      hideNotice();
    }
    if (!this.sources || this.id === LINK_ID) {
      this.openSaved(this.library.lastOpened());
    }
  }

  private openSaved(program: Program): void {
    dropFragment();
    this.library.noteOpened(program.id);
    this.open(program);
  }

  private open(program: Program): void {
    this.id = program.id;
    this.sources?.close();
    part("problems").ariaBusy = "true";
    this.sources = new Sources(this.engine, program.files, (isRemote) => {
      this.runner.noteEdit();
      if (!isRemote) {
        this.save();
      }
    });
    this.runner.open(this.sources);
    this.fillMenu(program.id === LINK_ID ? [program] : []);
  }

  private fillMenu(unsaved: Program[]): void {
    const groups = new Map<string, HTMLOptGroupElement>();
    for (const { id, title, group } of [...unsaved, ...this.library.list()]) {
      const heading = groups.get(group) ?? Object.assign(element("optgroup", ""), { label: group });
      heading.append(new Option(title, id));
      groups.set(group, heading);
    }
    this.menu.replaceChildren(...groups.values());
    this.menu.value = this.id;
    part("reset").hidden = this.id === LINK_ID;
    part("reset").textContent = isCopy(this.id) ? "Delete" : "Reset";
  }

  private save(): void {
    const isFirstEditOfLink = this.id === LINK_ID;
    if (isFirstEditOfLink) {
      this.id = newCopyId();
      this.library.noteOpened(this.id);
      dropFragment();
      hideNotice();
    }
    if (this.sources && !this.library.save(this.id, this.sources.files)) {
      showNotice(
        "error",
        "The browser's storage is full or turned off, so a reload loses your edits. Share keeps them.",
      );
    }
    if (isFirstEditOfLink) {
      this.fillMenu([]);
    }
  }

  private resetOrDelete(): void {
    const original = this.library.original(this.id);
    if (original && confirm("Go back to this program's first text? Undo brings your edits back.")) {
      this.sources?.replaceTexts(original, false);
    } else if (!original && confirm("Delete this program for good?")) {
      this.library.forget(this.id);
      this.openSaved(this.library.find(undefined));
    }
  }

  /** The page's own address stays as it is, so that a reload still opens the text that is being edited. */
  private async share(): Promise<void> {
    if (!this.sources) {
      return;
    }
    try {
      const link = new URL(await fragmentOf(this.sources.files), location.href).href;
      const field = Object.assign(element("input", ""), { value: link, readOnly: true, ariaLabel: "Link" });
      // A page that is not served securely has no clipboard.
      const copy = async (): Promise<void> => navigator.clipboard.writeText(link);
      const text = await copy().then(
        () => "Link copied. It holds the whole program:",
        () => "Copy this link. It holds the whole program:",
      );
      showNotice("note", text, field);
      field.focus();
      field.select();
    } catch (error) {
      showNotice("error", messageOf(error));
    }
  }
}

void new Playground().start();
