// How the built-in view reads one kind of item. It is plain data, made from a vocabulary or by guessing.

/** What a vocabulary says of one field. The other fields that it names are from that field's node. */
export interface Meaning {
  label?: string;
  /** "html" may hold any tag. "url" counts only if it is absolute. "language" is a tag or a code of ISO 639. */
  type?: 'html' | 'url' | 'date' | 'language';
  /** The field that gives the value's type. With HTML there it is HTML, with text or nothing it is plain, and else it is not shown. */
  typeIn?: string;
  /** The words for its codes. */
  codes?: Record<string, string>;
  /** The value is the `key` of an element named `to`, and stands for that element's `name`. */
  refers?: { to: string; key: string; name: string };
  /** The children's texts make one value, with this between them. */
  join?: string;
  /** The element is a pair, and these fields hold its label and values. */
  pair?: { name: string; value: string };
}

/** The fields of an item's amounts. */
export interface Prices {
  /** What a buyer pays, unless there is a sale. */
  price: string;
  salePrice?: string;
  /** Two dates with a slash between, and the time to hold them against. */
  salePeriod?: string;
  now?: number;
  oldPrice?: string;
  /** Beside each of several prices: who it is for. */
  priceType?: string;
  /** Beside a price, or else in its item. */
  currency?: string;
}

export interface Reading {
  /** Lists of fields. An item's title is the first that it has. */
  titles: string[];
  /** Between the parts of a title. */
  separator: string;
  meanings: Map<string, Meaning>;
  /** Steps. Nodes that pass one are no content, at any depth. */
  ignored: string[];
  /** An item holds nothing for people but its labelled fields. */
  onlyLabelled?: boolean;
  /** Given if the pages show only these fields of an item. JSON and CSV then have no others. */
  shown?: string[];
  /** A pattern for what is taken out of every value. */
  trim?: string;
  /** Numbers were binary fractions, and this day stands for a time with no date. */
  spreadsheetEpoch?: string;
  prices?: Prices;
  /** The fields that name the groups in which an item stands. */
  groups: string[];
  /** Fields by which an item may have been given an address, beside its key. */
  otherKeys: string[];
  /** No item lacks the key, and no two share it. */
  isKeyUnique?: boolean;
}
