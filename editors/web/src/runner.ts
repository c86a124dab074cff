// The buttons and keys that run and step the open program, and the panes that show the run.
// Invariant: a run starts only from a button or a key, so code from a link never runs unasked.

import { setText } from "../../vscode/screen/elements";
import { ScreenView } from "../../vscode/screen/view";
import { Output } from "./output";
import { part } from "./page";
import { Run, type Move, type RunPhase } from "./run";
import type { Sources } from "./sources";

/** The phases in which each step can be taken. With nothing left to run, a step forwards starts again. */
const STEP_PHASES: Partial<Record<Move, RunPhase[]>> = {
  stepBack: ["paused", "faulted", "finished"],
  next: ["paused", "finished", "over"],
  stepIn: ["paused", "finished", "over"],
  stepOut: ["paused"],
};

/** A button that is `disabled` would lose the focus, and a user of the keyboard their place. */
function setEnabled(id: string, isEnabled: boolean): void {
  part(id).ariaDisabled = String(!isEnabled);
}

/** The id of the button that a key stands for. */
function buttonOfKey({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string | undefined {
  if (ctrlKey || metaKey) {
    return key === "Enter" ? (shiftKey ? "stop" : "run") : undefined;
  }
  const keys: Record<string, string> = shiftKey ? { F10: "stepBack", F9: "stepOut" } : { F10: "next", F9: "stepIn" };
  return altKey ? undefined : keys[key];
}

export class Runner {
  private readonly output = new Output();
  private readonly screen = new ScreenView(part("screen"), {
    send: (message) => {
      if (message.kind === "runAgain") {
        void this.start(false);
      } else if (message.kind === "continue") {
        this.runOrPause();
      } else {
        this.run?.screen.handleViewMessage(message);
      }
    },
    isReservedKey: ({ key, ctrlKey, metaKey }) => key === "Tab" || ctrlKey || metaKey,
  });
  private sources: Sources | undefined;
  private run: Run | undefined;

  constructor() {
    const actions: Record<string, () => void> = {
      run: () => {
        this.runOrPause();
      },
      stop: () => this.run?.end("Stopped"),
    };
    for (const move of Object.keys(STEP_PHASES) as Move[]) {
      actions[move] = () => {
        this.step(move);
      };
    }
    for (const [id, action] of Object.entries(actions)) {
      part(id).addEventListener("click", () => {
        if (part(id).ariaDisabled !== "true") {
          action();
        }
      });
    }
    const onKey = (event: KeyboardEvent): void => {
      const id = buttonOfKey(event);
      if (id) {
        event.preventDefault();
        event.stopPropagation();
        part(id).click();
      }
    };
    addEventListener("keydown", onKey, { capture: true });
  }

  /** Ends the run of the program that was open before, and clears what it showed. */
  open(sources: Sources): void {
    this.clear();
    this.sources = sources;
    this.show();
  }

  /** The run's places no longer fit the text. */
  noteEdit(): void {
    this.run?.end(this.run.phase === "finished" ? "Finished" : "Stopped by an edit");
  }

  private get phase(): RunPhase {
    return this.run?.phase ?? "over";
  }

  private clear(): void {
    this.run?.screen.disconnect();
    this.run?.end("");
    this.run = undefined;
    this.output.clear();
  }

  private async start(stopOnEntry: boolean): Promise<void> {
    const { sources, output } = this;
    const runtime = await sources?.runtime;
    if (sources && runtime && sources === this.sources) {
      this.clear();
      this.run = new Run(runtime, { sources, output, onChange: this.show }, stopOnEntry);
      this.run.screen.connect((message) => {
        this.screen.receive(message);
      });
      this.show();
    }
  }

  private runOrPause(): void {
    if (this.phase === "running") {
      this.run?.pause();
    } else if (this.phase === "paused") {
      this.run?.move("continue", "statement");
      this.focusScreen();
    } else {
      void this.start(false);
    }
  }

  private step(move: Move): void {
    if (move !== "stepBack" && this.phase !== "paused") {
      void this.start(true);
    } else {
      this.run?.move(move, (part("by-instruction") as HTMLInputElement).checked ? "instruction" : "statement");
    }
  }

  private focusScreen(): void {
    if (!part("screen-pane").hidden) {
      this.screen.receive({ kind: "takeFocus" });
    }
  }

  private readonly show = (): void => {
    const { phase, run } = this;
    document.body.dataset.phase = run?.phase ?? "none";
    setText(part("run"), phase === "running" ? "Pause" : phase === "paused" ? "Continue" : "Run");
    setText(part("status"), run?.status ?? "");
    setEnabled("stop", phase !== "over" && phase !== "finished");
    for (const [move, phases] of Object.entries(STEP_PHASES)) {
      setEnabled(move, phases.includes(phase));
    }
    const hasScreen = run?.screen.hasOpened ?? false;
    const isScreenNew = hasScreen && part("screen-pane").hidden;
    part("screen-pane").hidden = !hasScreen;
    if (isScreenNew && phase === "running") {
      this.focusScreen();
    }
  };
}
