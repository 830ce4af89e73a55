// Classifies field names as private or not, in the languages that exports are commonly written in.
import { fold } from '../values/fold.js';
import { classifyPrice } from '../values/price-kinds.js';
import { meaningfulWords, means, findRole } from '../words.js';

export type NameKind =
  | 'credential'
  /** What a shop paid or earns. */
  | 'purchase price'
  /** Private only if the item also has a selling price. */
  | 'cost'
  | 'price'
  | 'internal'
  /** Its record is private if the value is "yes". */
  | 'private flag'
  /** Its record is private if the value is "no". */
  | 'public flag'
  /** Its record is private if the value is a word such as "draft". */
  | 'status';

/** Compiles whitespace-separated alternatives into a pattern, for names in lower case without accents. */
function compile(alternatives: string, before = '^', after = '$'): RegExp {
  return new RegExp(`${before}(${alternatives.trim().replace(/\s+/g, '|')})${after}`, 'u');
}

/** These are tested on a name with its words run together, so api_key, apiKey and APIKEY are alike. */
const CREDENTIAL = compile(
  `password passwd passphrase passcode passhash pwhash passwort kennwort motdepasse contrasena wachtwoord losenord salasana
  adgangskode passord пароль пароля パスワード 密码 密碼 密钥 口令 비밀번호 暗証番号 口座番号 カード番号 银行账号 银行卡号 信用卡号
  (api|access|secret|private|auth|license|licence|encryption|signing|session|consumer|activation|app|ssh)key apisecret apischlussel cleapi claveapi
  (access|auth|api|refresh|reset|session|bearer|security|login|remember)token (client|app|consumer|shared|webhook|totp|otp)secret
  sessionid connectionstring securityanswer socialsecuritynumber creditcard debitcard kreditkarte cartebancaire cartedecredit
  tarjetadecredito cartadicredito cartaodecredito (cc|creditcard|bankaccount|routing)(number|num|no|nr) bankaccount bankdetails
  bankverbindung bankkonto kontonummer kontonr cuentabancaria numerodecuenta numerodetarjeta comptebancaire contabancaria
  rekeningnummer numerkonta номеркарты расчетныйсчет банковскийсчет`,
  '',
  '(s|n|hash|hashed|salt|md5|sha\\d*|plain|text|encrypted|enc|value|hint|number|nummer|\\d)?$',
);
/** These are too short to look for inside a word, so they must be a name's last word. */
const CREDENTIAL_WORD = compile(
  'pwd token токен secret iban cvv2? cvc2? ssn senha haslo heslo sifre jelszo mdp',
);
const CREDENTIAL_SUFFIX = compile('hash value code number no nr');
const LOGIN = compile('(user|login|admin|db|ftp|smtp|account)(pass|pw) (bank)?accountn(umber|o|r)');

const PURCHASE_PRICE = compile(
  `(cost|purchase|purchasing|buying|supplier|acquisition)(price|cost) price(cost|purchase) costofgoods ^cogs$ ^(wc|alg)+cogcost
  (profit|gross|net)margin einkaufs?preis einstandspreis ^ek(preis|netto|brutto)?$ ^preisek$ selbstkosten prixd?e?(achat|revient) coutd?achat
  precio(de)?(compra|cost[eo]) preco(de)?(compra|custo) prezzo(di)?(acquisto|costo) inkoo?ps?prijs kostprijs cenazakupu nakupnicena
  inkopspris alisfiyat закуп себестоим собіварт 仕入 原価 进价 进货价 采购价 成本价 매입가 원가`,
  '',
  '',
);
const COST_WORD = compile(
  `costs? unitcost kosten cout cost[eo] custo koszt maliyet 成本 margin marge margen margem margine marza markup profit
  handelsspanne aufschlag маржа наценка 粗利 毛利`,
);
/** A cost with any other word in its name, such as fuel_cost or mana_cost, is a fact about the item. */
const COST_QUALIFIER = compile(
  `unit unitaire unitario item product variant our my net netto gross avg average standard std landed last latest actual total base
  per piece each supplier vendor purchase wholesale dealer stock inventory value amount ex excl incl vat tax percent percentage pct
  eur usd gbp chf prices? \\d+`,
);
const SELLING_WORD = compile('retail vk pvp sell selling sale verkauf');

const INTERNAL_WORD = compile(
  `intern(al|e[mnrs]?|[aoi]s?|y|i)? privat(e[mnrs]?|[ao])? privad[ao]s? privee?s? prive confiden[tc]i[ae]l(le)? vertraulich.* wewnetrzn.* prywatn.*
  dahili nonpublic внутренн.* служебн.* конфиденциальн.* приватн.*`,
);
const INTERNAL_PHRASE = compile(
  `^(staff|admin)(only|notes?|comments?) ^(internal|interne[rs]?|private?)(notes?|notiz|comment|kommentar|bemerkung|vermerk|id$|ref|use|memo$)
  内部 社内 非公開 非公开 내부`,
  '',
  '',
);
/** With one of these, "internal" and "private" describe the thing for sale: internal_memory, private_pool. */
const PHYSICAL = compile(
  `memor(y|ia|ie) storage speicher diam.* durchmesser dimensions? width height depth length volume capacity size area battery drives? bays?
  bath(room)?s? rooms? pool piscin[ae] garden jardin beach parking garage entrance balcony terrace label schools? sale seller tours? lessons?
  памят[ьи] диаметр объем размер`,
);
const PHYSICAL_PHRASE = /内部(存储|尺寸|メモリ|ストレージ)/;

const PRIVATE_FLAG = compile(
  '(is|ist)?(private?|hidden|deleted|draft|internal|confidential|embargoed|unpublished|geloscht|entwurf) istest testrecord',
);
const PUBLIC_FLAG = compile('(is|ist)?(public|published|visible|sichtbar|veroffentlicht|offentlich)');
const STATUS = compile(
  '(post|record|publication|publish|publishing)?(status|state) visibility audience statut estado stato sichtbarkeit статус',
);
const PRIVATE_STATUS = compile(
  `draft private hidden deleted trash(ed)? internal confidential embargoed unpublished entwurf privat intern geloscht versteckt brouillon
  prive supprime borrador privado eliminado oculto bozza rascunho черновик удален скрыт 下書き 非公開 草稿`,
);
const YES = compile('1 -1 true yes y ja oui si sim да');
const NO = compile('0 false no n nein non nao нет');

const BUYERS = compile(
  `customers? clients? clientes? clienti buyers? orders? invoices? payments? subscribers? kunden? bestellung(en)? auftra(g|ge|ege) rechnung(en)?
  commandes? factures? pedidos? facturas? ordin[ei] encomendas? klant(en)? bestelling(en)? klien(t|ci) zamowieni[ae] zakazni(k|ci) objednavk[ay]
  musteri(ler)? siparis(ler)? клиенты? покупател[ьи] заказы? контрагенты? 顧客 注文 客户 订单 고객 주문`,
);
const USERS = compile(
  `users? accounts? members? logins? admins? benutzer nutzer mitglied(er)? utilisateurs? membres? usuarios? utent[ei] gebruikers?
  uzytkowni(k|cy) kullanici(lar)? пользовател[ьи] ユーザー 会員 用户 会员`,
);
/** Suffixes that do not change what a list holds: customer_list and order_items are private, customer_reviews is not. */
const LIST_SUFFIX =
  / ?(liste?|data|daten|table|info|details?|items?|lines?|records?|entity|meta|history|address(es)?|一覧|列表)$/;
const NOT_A_PURCHASE = compile('sort display min minimum max pre back custom');

function splitName(name: string): string[] {
  return meaningfulWords(name).map(fold);
}

export function classifyName(name: string): NameKind | undefined {
  const words = splitName(name);
  const joined = words.join('');
  if (PRIVATE_FLAG.test(joined)) return 'private flag';
  if (PUBLIC_FLAG.test(joined)) return 'public flag';
  if (STATUS.test(joined)) return 'status';
  const lastWord = words.findLast((word) => !CREDENTIAL_SUFFIX.test(word)) ?? '';
  if (CREDENTIAL.test(joined) || LOGIN.test(joined) || CREDENTIAL_WORD.test(lastWord)) return 'credential';
  if (isInternalName(name)) return 'internal';
  return classifyAmount(meaningfulWords(name), words);
}

/** `words` keep their accents, which the patterns for prices expect. */
function classifyAmount(words: string[], folded: string[]): NameKind | undefined {
  const kind = classifyPrice(words);
  if (PURCHASE_PRICE.test(folded.join(''))) return 'purchase price';
  if (folded.some((word) => COST_WORD.test(word)))
    return folded.every((word) => COST_WORD.test(word) || COST_QUALIFIER.test(word)) ? 'cost' : undefined;
  if (kind === 'delivery' || kind === 'other') return undefined;
  const isPrice = findRole(words) === 'price' || (words.includes('prices') && words.length > 1);
  if (kind === 'cost') return isPrice || folded.join() === 'wholesale' ? 'cost' : undefined;
  return isPrice || SELLING_WORD.test(folded.join('')) ? 'price' : undefined;
}

export function isInternalName(name: string): boolean {
  const words = splitName(name);
  const joined = words.join('');
  return (
    (words.some((word) => INTERNAL_WORD.test(word)) || INTERNAL_PHRASE.test(joined)) &&
    !words.some((word) => PHYSICAL.test(word)) &&
    !PHYSICAL_PHRASE.test(joined)
  );
}

/** Whether an element's children are prices even though their own names do not say so, as in <prices><purchase>. */
export function holdsPrices(name: string): boolean {
  const words = meaningfulWords(name);
  return means(words, 'price') || /^(prices|pricing|preise|цены)$/.test(words.join(''));
}

export function isPrivateStatus(value: string): boolean {
  return PRIVATE_STATUS.test(fold(value));
}

/** Undefined if the value is neither a yes nor a no. */
export function parseFlag(value: string): boolean | undefined {
  const word = fold(value);
  return YES.test(word) || (NO.test(word) ? false : undefined);
}

/** Whether a list of this name holds customers or their orders, or user accounts. */
export function classifyList(name: string): 'buyers' | 'users' | undefined {
  const [last = '', before = ''] = splitName(name).join(' ').replace(LIST_SUFFIX, '').split(' ').reverse();
  if (NOT_A_PURCHASE.test(before)) return undefined;
  return BUYERS.test(last) ? 'buyers' : USERS.test(last) ? 'users' : undefined;
}
