// Gives a server its input, its time and its jobs, as the loop of libuv does for the native ones. The server works in
// slices of a few milliseconds, and input is read between any two, so that Pause and Cancel are heard.

import type { ServerName } from "../messages";
import type { Disk } from "./disk";
import type { Instance } from "./instance";
import type { Owner } from "./owner";

// As in server/wasm/exports.h.
const DRIVER_IDLE = -1;
const DRIVER_ENDED = -2;

export class ServerLoop {
  private readonly driver: number;
  /** The indexer's work waits for files most of the time, so one job runs beside the rest of the server. */
  private job: { pointer: number; work: Promise<void>; hasSettled: boolean } | undefined;

  constructor(
    private readonly instance: Instance,
    private readonly owner: Owner,
    private readonly disk: Disk,
    name: ServerName,
  ) {
    this.driver = name === "lux-lsp" ? instance.exports.driver_start_lsp() : instance.exports.driver_start_dap();
  }

  /** Gives the exit status. */
  async run(): Promise<number> {
    const { instance, owner, driver } = this;
    for (;;) {
      this.disk.startTurn();
      await this.feedInput();
      await this.finishJob();
      const wait = await instance.call((c) => c.driver_work(driver));
      if (wait === DRIVER_ENDED) {
        return instance.exports.driver_exit_status(driver);
      }
      this.startJob();
      if (wait !== 0 && !this.hasNews()) {
        await owner.waitForNews(wait === DRIVER_IDLE ? undefined : wait);
      }
      // Messages that arrived together are handled together, so that a burst of keys is checked once.
      await owner.takeMessages();
    }
  }

  private hasNews(): boolean {
    const { owner } = this;
    return owner.input.length > 0 || owner.hasEndedInput || owner.hasTakenOutput || this.job?.hasSettled === true;
  }

  private async feedInput(): Promise<void> {
    const { instance, owner, driver } = this;
    if (owner.hasTakenOutput) {
      owner.hasTakenOutput = false;
      await instance.call((c) => {
        c.driver_report_written(driver);
      });
    }
    if (owner.input.length > 0) {
      // The input may tell of a change that came after the turn began.
      this.disk.startTurn();
      this.disk.forgetListings();
      const { pointer, size } = instance.copyIn(owner.input.splice(0));
      await instance.call((c) => {
        c.driver_feed(driver, pointer, size);
      });
    } else if (owner.hasEndedInput) {
      instance.exports.driver_end_input(driver);
    }
  }

  private startJob(): void {
    const pointer = this.job ? 0 : this.instance.exports.driver_take_job(this.driver);
    if (!pointer) {
      return;
    }
    const work = this.instance.call((c) => {
      c.driver_run_job(pointer);
    }, "job");
    const job = { pointer, work, hasSettled: false };
    const settle = (): void => {
      job.hasSettled = true;
      this.owner.wake();
    };
    work.then(settle, settle);
    this.job = job;
  }

  private async finishJob(): Promise<void> {
    const { job } = this;
    if (job?.hasSettled) {
      this.job = undefined;
      await job.work; // which throws if the job has crashed
      await this.instance.call((c) => {
        c.driver_finish_job(job.pointer);
      });
    }
  }
}
