import type { Call } from "@llayer/core";

interface TopUps {
  /** Reserves more if the call may now use more than it holds. It rejects where there is no room. */
  cover(tokens: number, call: Call | undefined): Promise<void> | undefined;
  /** Gives them all back, for a call whose first reservation has been settled for all that it used. */
  release(): void;
}

type Release = () => void;

/** The reservations that a call makes after its first, as its attempts outgrow that one. */
export function topUps(first: number, reserve: (tokens: number, call: Call | undefined) => Promise<Release>): TopUps {
  const releases: Release[] = [];
  let held = first;
  let isOver = false;

  async function add(tokens: number, call: Call | undefined): Promise<void> {
    // Counted before it is granted, so that attempts which start together each ask only for their own share.
    held += tokens;
    try {
      const release = await reserve(tokens, call);
      if (isOver) release();
      else releases.push(release);
    } catch (error) {
      held -= tokens;
      throw error;
    }
  }

  return {
    cover: (tokens, call) => (tokens > held && !isOver ? add(tokens - held, call) : undefined),
    release() {
      isOver = true;
      for (const release of releases) release();
    },
  };
}
