// A worker's whole life: it is told which program to run, runs it, and says how that ended.

import { bundledFiles } from "../bundled";
import { STATUS_CRASHED, type Ending, type OwnerHandle, type Start } from "../messages";
import { Disk } from "./disk";
import { Instance } from "./instance";
import { Owner } from "./owner";
import { ServerLoop } from "./server-loop";
import { Exit, System } from "./system";

/** EXIT_USAGE in base/cli.h. */
const STATUS_USAGE = 2;

async function run(owner: Owner, { module, name, args, cwd, isTerminal }: Start): Promise<number> {
  const instance = new Instance();
  const disk = new Disk(instance, owner.files, bundledFiles(module));
  const system = new System(instance, owner, disk, isTerminal);
  await instance.load(module, (imported) => system.findImport(imported));

  const folder = cwd && instance.copyTextIn(cwd);
  const hasFolder = !folder || (await instance.call((c) => c.command_enter_folder(folder)));
  if (name === "lux-lsp" || name === "lux-dap") {
    // A server is told whole paths, so it can do without.
    return new ServerLoop(instance, owner, disk, name).run();
  }
  if (!hasFolder) {
    owner.write("stderr", new TextEncoder().encode(`${name}: error: there is no folder ${cwd}\n`));
    return STATUS_USAGE;
  }
  const words = instance.copyTextIn([name, ...args].join("\0"));
  return instance.call((c) => c.command_run(words, args.length + 1));
}

async function endingOf(status: Promise<number>): Promise<Ending> {
  try {
    return { status: await status };
  } catch (error) {
    return error instanceof Exit ? { status: error.status } : { status: STATUS_CRASHED, crash: String(error) };
  }
}

export function serveOwner(handle: OwnerHandle): void {
  const owner = new Owner(handle);
  handle.listen((message) => {
    if (message.kind === "start") {
      void endingOf(run(owner, message)).then((ending) => {
        handle.post({ kind: "ended", ending });
      });
    } else {
      owner.receive(message);
    }
  });
}
