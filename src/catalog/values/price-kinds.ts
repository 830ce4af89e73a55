// Tells from a field's name what kind of price it holds.

/** Patterns that may match anywhere in a field's name. The first kind that matches wins. */
const KINDS = {
  delivery: String.raw`ship|deliver|freight|postage|versand|liefer|livraison|\bport\b|env[ií]o|spedizion|frete|verzend|bezorg|dostaw|wysy[lł]|dopra|frakt|kargo|достав|送料|运费`,
  cost: String.raw`cost|purchas|buying|buy ?price|wholesal|supplier|dealer|\btrade|reseller|b2b|margin|cogs|einkauf|einstand|\bek\b|h[aä]e?ndler|gro(ss|ß)handel|selbstkost
    achat|grossiste|revient|\bco[uû]t\b|compra|mayor(ista|eo)|acquisto|ingrosso|\bcusto\b|atacado|inkoop|kostprijs|groothandel|zakup|hurt|koszt|n[aá]kup|ink[oö]p|al[iı][sş]\b
    maliyet|toptan|bayi|закуп|опт|себестоим|дилер|仕入|原価|卸|进价|进货|成本|批发`,
  other: String.raw`\b(min|max|minimum|maximum|saving|savings|deposit|pfand|fee|diff|difference|discount|rabatt|range|points?)\b|grundpreis`,
  recommended: String.raw`msrp|rrp|\bsrp|recommend|suggested|uvp|empf|conseill|recomend|consigliat|advies|sugerow|doporu[cč]|tavsiye|рекоменд|ррц|定価|希望|建议`,
  old: String.raw`\bold|old\b|\bwas\b|wasprice|before|previous|former|\borig|compare|strike|\balt|streich|statt|vorher|ancien|barr[eé]
    anterior|\bantes|antig|vecchio|precedente|\boude?|\bstar[aey]|poprzedn|p[uů]vodn|eski|стар|旧|通常|原价`,
  periodic: String.raw`\bper\b|month|week|daily|night|hourly|annual|yearly|monat|woche|tages|mensu|mensil|semain|seman|maand|miesi|месяц|сутки|月額`,
  sale: String.raw`\bsale(?!s)|special|promo|\boffer|discounted|reduced|\bdeal|final|current|selling|angebot|aktion|sonder|sold[eé]|oferta|rebaj|scontat|offerta|aanbieding|actie
    ak[cč]n|indirim|акци|скидк|特価|セール|促销`,
  net: String.raw`\bnet|\bex(cl|cluding)?\b|without|ohne|\bht\b|\bsin\b|\bbez\b|без|税抜`,
  gross: String.raw`gross|brut|\binc(l|luding)?\b|\bttc\b|\bvat\b|\biva\b|税込|розн`,
  usual: String.raw`regular|\blist|normal|\bunit|\bbase|standard`,
};
const PATTERNS = Object.entries(KINDS).map(
  ([kind, words]) => [kind as PriceKind, new RegExp(words.replace(/\s*\n\s*/g, '|'), 'u')] as const,
);

export type PriceKind = keyof typeof KINDS;

/** Returns undefined if the name has no known qualifier, as with plain "price". */
export function classifyPrice(words: string[]): PriceKind | undefined {
  const name = words.join(' ');
  return PATTERNS.find(([, pattern]) => pattern.test(name))?.[0];
}
