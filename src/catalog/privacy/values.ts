// Recognises credentials and bank details by the format of the value, whatever the field is called.

const SECRET = new RegExp(
  [
    String.raw`-----BEGIN [A-Z ]*PRIVATE KEY`,
    // Password hashes, as crypt, Argon2 and WordPress write them.
    String.raw`\$(2[abxy]|[156y]|argon2\w+|apr1|P|H|wp)\$[\w./$=,+]{20,}$`,
    // The keys of Stripe, AWS, GitHub and Slack, and JSON Web Tokens.
    String.raw`([sr]k_(live|test)_\w{10,}|AKIA[A-Z\d]{16}|gh[pousr]_\w{30,}|xox[abp]-[\w-]{10,}|eyJ[\w-]+\.eyJ[\w-]+\.[\w-]+)$`,
    // A URL with a password in it.
    String.raw`[a-z][\w+]*://[^\s/:@]+:[^\s/@]+@`,
  ]
    .map((pattern) => `^${pattern}`)
    .join('|'),
);
const IBAN = /^[A-Z]{2}\d\d( ?[A-Z\d]{4}){2,7}( ?[A-Z\d]{1,3})?$/;
/** Visa, Mastercard and Discover have 16 digits, and American Express has 15. */
const CARD_NUMBER =
  /^(4\d{3}|5[1-5]\d\d|2[2-7]\d\d|6011|65\d\d)([ -]?\d{4}){3}$|^3[47]\d\d[ -]?\d{6}[ -]?\d{5}$/;

export const SHORTEST_SECRET = 15;

/**
 * True for a secret, false for a value that looks like an IBAN or a card number but fails its checksum,
 * and undefined for any other value.
 */
export function checkSecret(value: string): boolean | undefined {
  if (SECRET.test(value)) return true;
  if (IBAN.test(value)) return passesMod97(value.replaceAll(' ', ''));
  return CARD_NUMBER.test(value) ? passesLuhn(value.replace(/\D/g, '')) : undefined;
}

/** The IBAN checksum of ISO 13616. */
function passesMod97(iban: string): boolean {
  const digits = (iban.slice(4) + iban.slice(0, 4)).replace(/[A-Z]/g, (letter) =>
    String(parseInt(letter, 36)),
  );
  return BigInt(digits) % 97n === 1n;
}

function passesLuhn(digits: string): boolean {
  const weighted = Array.from(digits, Number)
    .reverse()
    .map((digit, n) => (n % 2 ? 2 * digit - (digit > 4 ? 9 : 0) : digit));
  return weighted.reduce((sum, digit) => sum + digit) % 10 === 0;
}
