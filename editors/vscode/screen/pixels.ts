// A picture in memory, and the decoder of the changes that the event `lux/picture` carries.

const OPAQUE_BLACK = new Uint8Array([0, 0, 0, 255]);
const [BLACK_CELL = 0] = new Uint32Array(OPAQUE_BLACK.buffer);

/** Rows from `top` up to, but not including, `bottom`. */
export interface Rows {
  top: number;
  bottom: number;
}

export class Pixels {
  readonly rgba: Uint8Array<ArrayBuffer>;
  /** The same memory, a pixel at a time. */
  private readonly cells: Uint32Array;

  /** It starts black. */
  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.cells = new Uint32Array(width * height).fill(BLACK_CELL);
    this.rgba = new Uint8Array(this.cells.buffer as ArrayBuffer);
  }

  get isBlack(): boolean {
    return this.cells.every((cell) => cell === BLACK_CELL);
  }

  /** Paints runs of pixels, and gives the rows that they touched. Each run is a skip, a length and a colour. */
  apply(changes: Uint8Array): Rows {
    let offset = 0;
    const readByte = (): number => changes[offset++] ?? 0;
    const readNumber = (): number => {
      let number = 0;
      for (let factor = 1; ; factor *= 128) {
        const byte = readByte();
        number += (byte & 127) * factor;
        if (byte < 128) {
          return number;
        }
      }
    };
    // Going through bytes keeps this right whatever the processor's byte order.
    const colourBytes = OPAQUE_BLACK.slice();
    const colour = new Uint32Array(colourBytes.buffer);

    let first: number | undefined;
    let end = 0;
    while (offset < changes.length) {
      const start = end + readNumber();
      end = start + readNumber();
      first ??= start;
      colourBytes[0] = readByte();
      colourBytes[1] = readByte();
      colourBytes[2] = readByte();
      this.cells.fill(colour[0] ?? 0, start, end);
    }
    return { top: Math.floor((first ?? 0) / this.width), bottom: Math.ceil(end / this.width) };
  }

  /** As a program would write it, such as `0xFFD166`. */
  inkAt(x: number, y: number): string {
    const offset = 4 * (y * this.width + x);
    const bytes = Array.from(this.rgba.subarray(offset, offset + 3), (byte) => byte.toString(16).padStart(2, "0"));
    return `0x${bytes.join("").toUpperCase()}`;
  }
}
