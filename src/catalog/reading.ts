// How the built-in view reads one kind of item. It is plain data, made from a vocabulary or by guessing.

/** What a vocabulary says about one field. Any fields named in here are relative to that field's node. */
export interface Meaning {
  label?: string;
  /** "html" may hold any tag, "url" is used only if it is absolute, and "language" is a language tag or ISO 639 code. */
  type?: 'html' | 'url' | 'date' | 'language';
  /** The field with the value's media type. HTML and plain text (the default) are shown, and other types are not. */
  typeIn?: string;
  /** The text to show for each coded value. */
  codes?: Record<string, string>;
  /** The value is the `key` of an element named `to`, and that element's `name` is shown instead. */
  refers?: { to: string; key: string; name: string };
  /** The children's texts are joined into one value with this separator. */
  join?: string;
  /** The element is a name/value pair, and these fields hold its label and values. */
  pair?: { name: string; value: string };
}

/** The fields that hold an item's prices. */
export interface Prices {
  /** What a buyer pays, unless there is a sale. */
  price: string;
  salePrice?: string;
  /** Holds the sale's start and end dates, with a slash between. They are compared with the timestamp `now`. */
  salePeriod?: string;
  now?: number;
  oldPrice?: string;
  /** A sibling of each of several prices, which says what kind of customer it is for. */
  priceType?: string;
  /** Looked for beside the price, and then further up in the item. */
  currency?: string;
}

export interface Reading {
  /** Each entry is a list of fields that together make a title. The first entry that an item has values for is used. */
  titles: string[];
  /** Joins the parts of a title. */
  separator: string;
  meanings: Map<string, Meaning>;
  /** One-step fields. Nodes that match one, at any depth, are not treated as content. */
  ignored: string[];
  /** Show only the fields that have a label in `meanings`. */
  onlyLabelled?: boolean;
  /** Set if pages show only these fields of an item. JSON and CSV then have no others. */
  shown?: string[];
  /** A regular expression whose matches are removed from every value. */
  trim?: string;
  /** Set for spreadsheets: the date that they save with a time that has none. It also turns on rounding of float noise. */
  spreadsheetEpoch?: string;
  prices?: Prices;
  /** The fields that name the groups around an item. */
  groups: string[];
  /** Fields that older links may have used as the key. */
  otherKeys: string[];
  /** Whether every item has a key and no two share one. */
  isKeyUnique?: boolean;
}
