export type Reason = 'credential' | 'cost' | 'internal' | 'personal list' | 'marked';

/** One private thing in a document: a field, a list, or the records that have some mark. */
export interface Finding {
  /** What `show` takes to publish it. The log gives the first. */
  names: string[];
  reason: Reason;
  /** Each goes with all that it holds. */
  nodes: number[];
}
