// The window's Screen panels, and their commands. Each running program that draws has a panel of its own. A panel
// whose program has ended keeps its last picture, until the next program takes it over.

import * as vscode from "vscode";
import type { FromView } from "../../screen/messages";
import type { SendRequest } from "../../screen/model";
import type { Message } from "../debug/protocol";
import { registerCommand } from "../report";
import { PANEL_TYPE, ScreenPanel, type PanelContent } from "./panel";
import { SessionScreen, type PanelAccess } from "./session";

export class Screens implements PanelAccess {
  private readonly panels = new Set<ScreenPanel>();
  private readonly screenBySession = new Map<string, SessionScreen>();
  /** Those of any debugger. */
  private readonly sessions = new Set<string>();
  private lastShown: PanelContent | undefined;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly extension: vscode.Uri) {
    const sending = (message: (screen: PanelContent) => FromView) => (): void => {
      const screen = this.currentScreen();
      screen.handleViewMessage(message(screen));
    };
    if (vscode.debug.activeDebugSession) {
      this.sessions.add(vscode.debug.activeDebugSession.id);
    }
    this.subscriptions = vscode.Disposable.from(
      vscode.debug.onDidStartDebugSession(({ id }) => this.sessions.add(id)),
      vscode.debug.onDidTerminateDebugSession(({ id }) => {
        this.sessions.delete(id);
        this.screenBySession.get(id)?.dispose();
        this.screenBySession.delete(id);
      }),
      vscode.debug.onDidChangeActiveDebugSession(() => {
        this.updateContext();
      }),
      // A reload of the window ends every run. A panel that VS Code could not restore would leave its group, empty.
      vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, {
        deserializeWebviewPanel: (tab) => Promise.resolve(void tab.dispose()),
      }),
      registerCommand("lux.showScreen", () => {
        this.show(this.currentScreen(), true);
      }),
      registerCommand(
        "lux.runScreenAgain",
        sending(() => ({ kind: "runAgain" })),
      ),
      registerCommand(
        "lux.previousFrame",
        sending(() => ({ kind: "stepFrames", count: -1 })),
      ),
      registerCommand(
        "lux.nextFrame",
        sending(() => ({ kind: "stepFrames", count: 1 })),
      ),
      registerCommand(
        "lux.switchPicture",
        sending(({ model }) => ({ kind: "showDrawing", showsDrawing: !model.state.showsDrawing })),
      ),
    );
  }

  /** Makes the screen of a session that is starting. It gets a panel if its program opens the screen. */
  create(session: vscode.DebugSession, request: SendRequest, passToEditor: (message: Message) => void): SessionScreen {
    const screen = new SessionScreen(session, this, request, passToEditor);
    screen.handleViewMessage({ kind: "mute", isMuted: this.lastShown?.model.state.isMuted ?? false });
    this.screenBySession.set(session.id, screen);
    return screen;
  }

  panelOf(screen: PanelContent): ScreenPanel | undefined {
    return [...this.panels].find(({ content }) => content === screen);
  }

  show(screen: PanelContent, takesFocus: boolean): void {
    this.lastShown = screen;
    this.updateContext();
    const existing =
      this.panelOf(screen) ?? [...this.panels].find(({ content }) => content.model.state.phase === "ended");
    if (existing) {
      existing.content = screen;
      existing.reveal(takesFocus);
      return;
    }
    const panel: ScreenPanel = new ScreenPanel(this.extension, screen, takesFocus, () => this.panels.delete(panel));
    this.panels.add(panel);
  }

  refresh(screen: SessionScreen): void {
    this.panelOf(screen)?.updateTitle();
  }

  areOtherSessionsRunning({ session }: SessionScreen): boolean {
    const isRunning = (id: string): boolean => this.screenBySession.get(id)?.model.state.phase === "running";
    return [...this.sessions].every((id) => id === session.id || isRunning(id));
  }

  dispose(): void {
    this.subscriptions.dispose();
    for (const panel of this.panels) {
      panel.dispose();
    }
  }

  private get activeScreen(): SessionScreen | undefined {
    const screen = this.screenBySession.get(vscode.debug.activeDebugSession?.id ?? "");
    return screen?.model.hasOpened ? screen : undefined;
  }

  /** The screen that a command is about: the one with the focus, else that of the active session, else the latest. */
  private currentScreen(): PanelContent {
    const focused = [...this.panels].find(({ hasFocus }) => hasFocus)?.content;
    const screen = focused ?? this.activeScreen ?? this.lastShown;
    if (!screen) {
      throw new Error("No program has opened the screen yet. Start a graphical program with F5.");
    }
    return screen;
  }

  private updateContext(): void {
    void vscode.commands.executeCommand("setContext", "lux.hasScreen", this.activeScreen !== undefined);
  }
}
