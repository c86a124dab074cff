// Plays a program's tones. Each is a short sine that replaces the one before it.

const TONE_SECONDS = 0.12;
/** A tone that started or ended at full volume would click. */
const FADE_SECONDS = 0.005;
const VOLUME = 0.2;

export class Speaker {
  private context: AudioContext | undefined;
  private playing: OscillatorNode | undefined;

  play(hertz: number): void {
    const context = (this.context ??= new AudioContext());
    // A browser stays silent until the user has pressed something in the page.
    if (context.state === "suspended") {
      void context.resume();
    }
    this.playing?.disconnect();
    this.playing = undefined;
    if (hertz <= 0 || hertz > context.sampleRate / 2) {
      return;
    }
    const start = context.currentTime;
    const end = start + TONE_SECONDS;
    const volume = new GainNode(context, { gain: 0 });
    volume.gain
      .setValueAtTime(0, start)
      .linearRampToValueAtTime(VOLUME, start + FADE_SECONDS)
      .setValueAtTime(VOLUME, end - FADE_SECONDS)
      .linearRampToValueAtTime(0, end);
    this.playing = new OscillatorNode(context, { frequency: hertz });
    this.playing.connect(volume).connect(context.destination);
    this.playing.start(start);
    this.playing.stop(end);
  }
}
