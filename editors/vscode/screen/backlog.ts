// Decides when the adapter may send more pictures.
//
// The adapter drops frames while three pictures are unacknowledged, and a round trip to a view may well take longer
// than three frames. So a picture is acknowledged at once, unless the view has fallen behind by several.

/** A receipt for every picture would double the messages that a view costs. */
const PICTURES_PER_RECEIPT = 3;
const MAX_MISSING_RECEIPTS = 2;

export class Backlog {
  private picturesSent = 0;
  private missingReceipts = 0;
  private unacknowledgedId: number | undefined;

  constructor(private readonly acknowledge: (id: number) => void) {}

  /** Counts a picture that goes to a view. True if the view is to send a receipt for it. */
  add(id: number): boolean {
    const wantsReceipt = ++this.picturesSent % PICTURES_PER_RECEIPT === 0;
    this.missingReceipts += wantsReceipt ? 1 : 0;
    this.unacknowledgedId = id;
    this.acknowledgeIfRoom();
    return wantsReceipt;
  }

  noteReceipt(): void {
    this.missingReceipts = Math.max(0, this.missingReceipts - 1);
    this.acknowledgeIfRoom();
  }

  /** A view that has gone, or has been loaded anew, sends no receipts for earlier pictures. */
  clear(): void {
    this.missingReceipts = 0;
    this.acknowledgeIfRoom();
  }

  private acknowledgeIfRoom(): void {
    if (this.unacknowledgedId !== undefined && this.missingReceipts <= MAX_MISSING_RECEIPTS) {
      this.acknowledge(this.unacknowledgedId);
      this.unacknowledgedId = undefined;
    }
  }
}
