import { notify } from "../../core/util/notify.js";
import { dropTagged } from "../memory/tag-index.js";
import type { FleetStore, StreamEntry } from "../store/fleet-store.js";
import { startStoreTimer } from "../store/store-timer.js";

export interface FollowerSettings {
  readonly every: number;
  readonly maxLag: number;
  readonly onError: (error: unknown) => void;
}

/** The most entries that one poll asks for. */
const PAGE = 1000;
/** Without a `maxLag`, how many milliseconds of silence count as an outage. */
const SILENCE = 1000;

/**
 * Polls the stream of invalidations, and drops their tags in this process. It polls, because pub/sub
 * loses what is sent while a connection is down or silent, and gives no sign of that.
 */
export class Follower {
  readonly #fleet: FleetStore;
  readonly #settings: FollowerSettings;
  readonly #pollTimer: ReturnType<typeof setInterval>;
  /** The id of the last entry that has been read, or `undefined` while the follower has no place. */
  #place: string | undefined;
  /** Counts the answers that have been acted on, so that a poll from before one can be ignored. */
  #answers = 0;
  #isPolling = false;
  /** The timer runs from the first poll that has had no answer. */
  #stopSilenceTimer: (() => void) | undefined;
  #hasReported = false;

  constructor(fleet: FleetStore, settings: FollowerSettings) {
    this.#fleet = fleet;
    this.#settings = settings;
    const pollIfFree = (): void => {
      if (!this.#isPolling) void this.#poll();
    };
    this.#pollTimer = inBackground(setInterval(pollIfFree, settings.every));
    void this.#poll();
  }

  stop(): void {
    clearInterval(this.#pollTimer);
    this.#answered();
  }

  async #poll(): Promise<void> {
    const answers = this.#answers;
    this.#isPolling = true;
    this.#stopSilenceTimer ??= this.#startSilenceTimer();
    try {
      const answer = await (this.#place === undefined
        ? this.#fleet.join()
        : this.#fleet.entriesFrom(this.#place, PAGE));
      if (answers !== this.#answers) return;
      if (typeof answer === "string") this.#join(answer);
      else this.#read(answer);
    } catch (error) {
      if (answers !== this.#answers) return;
      this.#isPolling = false;
      this.#report(error);
    }
  }

  /** Takes a place at the stream's end. What came before it is unknown, so everything is dropped. */
  #join(id: string): void {
    this.#answered();
    this.#place = id;
    dropTagged(this.#fleet.everyTag);
  }

  /** The entries begin with the one that was read last. If that has gone, others may have too. */
  #read([first, ...entries]: StreamEntry[]): void {
    if (first?.id !== this.#place || !entries.every(isReadable)) return this.#rejoin();
    this.#answered();
    this.#hasReported = false;
    for (const { id, fields } of entries) {
      if (typeof fields.tag === "string") dropTagged(fields.tag);
      this.#place = id;
    }
    // The page was full, counting the entry at the old place, so more may be waiting.
    if (entries.length === PAGE - 1) void this.#poll();
  }

  #rejoin(): void {
    this.#answered();
    this.#place = undefined;
    // Now, and again on joining, because that may take a while.
    dropTagged(this.#fleet.everyTag);
    void this.#poll();
    this.#report(
      new Error(
        "it lost its place in the stream of invalidations, and dropped its tagged results.",
      ),
    );
  }

  #answered(): void {
    this.#answers++;
    this.#isPolling = false;
    this.#stopSilenceTimer?.();
    this.#stopSilenceTimer = undefined;
  }

  #startSilenceTimer(): () => void {
    const { maxLag } = this.#settings;
    return startStoreTimer(
      maxLag === Infinity ? SILENCE : maxLag,
      () => this.#onSilence(),
      (callback, ms) => inBackground(setTimeout(callback, ms)),
    );
  }

  #onSilence(): void {
    this.#stopSilenceTimer = this.#startSilenceTimer();
    if (this.#settings.maxLag < Infinity) dropTagged(this.#fleet.everyTag);
    // A client may never settle a command that it sent on a connection which then died.
    this.#isPolling = false;
    this.#report(
      new Error("Redis does not answer, so invalidations from other processes do not arrive."),
    );
  }

  #report(error: unknown): void {
    if (this.#hasReported) return;
    this.#hasReported = true;
    notify(() => this.#settings.onError(error));
  }
}

/** A tag's key begins with its quoted name. */
function isReadable({ fields: { tag, follower } }: StreamEntry): boolean {
  return typeof tag === "string" ? tag.startsWith('"') : follower !== undefined;
}

/** Keeps a timer from holding the process open. Only servers' runtimes have `unref`. */
function inBackground<Timer>(timer: Timer): Timer {
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
