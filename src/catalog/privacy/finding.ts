export type Reason = 'credential' | 'cost' | 'internal' | 'personal list' | 'marked';

/** One private thing in a document: a field, a list, or the records that carry a mark such as "draft". */
export interface Finding {
  /** The names that a rule's `show` accepts to publish it. The first is used in the log. */
  names: string[];
  reason: Reason;
  /** The nodes to remove, each with its whole subtree. */
  nodes: number[];
}
