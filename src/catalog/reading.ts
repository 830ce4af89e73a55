// How the built-in view reads one kind of item. It is plain data, made from a vocabulary or by guessing.

/** What a vocabulary says about one field. Any fields named in here are relative to that field's node. */
export interface Meaning {
  label?: string;
  /** The name in a table's header and among the sort links, for a field that the item's details do not list. */
  caption?: string;
  /** "html" may hold any tag, "url" is used only if it is absolute, and "language" is a language tag or ISO 639 code. */
  type?: 'html' | 'url' | 'date' | 'language';
  /** The field with the value's media type. HTML and plain text (the default) are shown, and other types are not. */
  typeIn?: string;
  /** The text to show for each coded value. */
  codes?: Record<string, string>;
  /** The text to show for a value that `codes` or `refers` does not know. */
  otherCode?: string;
  /** The node counts only if each of these fields has a value that matches its pattern. A missing field is "". */
  only?: Record<string, string>;
  /** Each entry is a list of fields that together make the value. The first entry that has values is used. */
  parts?: string[];
  /** The value is the `key` of an element named `to`, and that element's `name` is shown instead. */
  refers?: { to: string; key: string; name: string };
  /** The children's texts are joined into one value with this separator. */
  join?: string;
  /** The element is a name/value pair, and these fields hold its label and values. */
  pair?: { name: string; value: string };
}

/** The fields that hold an item's prices. Dates, units and currencies are looked for from the amount up to the item. */
export interface PriceFields {
  /** What a buyer pays, unless there is a sale. */
  price: string;
  /** The first and the last day on which a price applies. */
  priceStart?: string;
  priceEnd?: string;
  salePrice?: string;
  /** Holds the sale's start and end dates, with a slash between. */
  salePeriod?: string;
  saleStart?: string;
  saleEnd?: string;
  oldPrice?: string;
  /** A sibling of each of several prices, which says what kind of customer it is for. */
  priceType?: string;
  /** The period or the unit that the price is for. */
  pricePer?: string;
  /** A flag that says that the price is only the lowest of several. */
  priceIsLowest?: string;
  currency?: string;
  /** Used if no currency is named nearer to the amount. */
  defaultCurrency?: string;
}

export interface Prices extends PriceFields {
  /** The timestamp that dates are compared with. It is fixed, so that pages and sort orders agree. */
  now?: number;
  /** True if the rule sets `price`. A sale price then does not replace it. */
  isStated?: boolean;
  /** The price is a list price, which the shop may never have charged. */
  isRecommended?: boolean;
  /** The prices of variants and tiers, for items that also have a price of their own. */
  variantPrices?: string[];
  /** Date fields of the sale that could not be identified as its start or its end. */
  unclearSaleDates?: string;
  /** A flag that turns the sale on or off. */
  saleSwitch?: string;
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
