// Model-labelled and fictional. Keys are joined here so that secret scanners do not take them for real ones.
const body = "Zm9yIHRlc3RzIG9ubHk0bm90QWtleTEyMzQ1Njc4";
const pem = (lineEnd: string): string =>
  [`-----BEGIN RSA ${"PRIVATE"} KEY-----`, body, body, "QUJD==", "-----END RSA PRIVATE KEY-----"].join(lineEnd);

/** Each text holds one value of the type, between « and ». */
export const privateCases: Readonly<Record<string, readonly string[]>> = {
  email: [
    "Notices go to «legal+notices@corp.example.co.uk».",
    "Schreiben Sie an <«jürgen.groß@bücher.example»>",
    "to:\\n«jo@example.com»",
    "cc '«d.o'neill@example.org»' too",
    "请联系«wang@example.cn»获取资料",
    "邮箱 «用户@例子.中国»",
    "«ｍｅ＠ｅｘａｍｐｌｅ．ｃｏｍ»",
  ],
  phone: [
    "The Supplier («+44 (0)20 7946 0958») shall reply.",
    "Next of kin: daughter, «(415) 555-0132 ext. 204», aware.",
    "Pharmacy «415.555.0132» confirmed",
    "Joignable au «01 99 00 12 34» le soir",
    "call «01 02 03 04 05 06»",
    "ring me on «07700900123» please",
    '{"phoneNumber":"«4155550132»"}',
    "«555 0132» (mobile)",
    "«０３－５５５５－０１３２»",
    "try «415\u2011555\u20110132» or «+1\u00a0415\u00a0555\u00a00199»",
    "«415-555-0132» «415-555-0199»",
    "him—«415—555—0132»—today",
    "About my order, call «555-0132».",
  ],
  card: [
    "Charged twice on «4111 1111 1111 1111» 12/27",
    "«3782-822463-10005» was declined",
    "my card is «4111 1111 1111 1112», I think",
    "«4111  1111  1111  1111» or «4111\u200b1111\u200b1111\u200b1111»",
    "row,«5555555555554444»,paid",
    "1001,«4111111111111111»,123",
  ],
  iban: [
    "Pay to «GB82 WEST 1234 5698 7654 32» within 30 days",
    "«BE68 5390 0754 7034» FROM today",
    "to «de89370400440532013000».",
    "IBAN: «DE89 3704 0044 0532 0130 01» thanks",
  ],
  ssn: [
    "Patient ID: «219-09-9999»",
    "Employee «219-09-9999» enrolled",
    "SSN-«219-09-9999»",
    "SSN: «219099999»",
    "social security no. «219 09 999»",
  ],
  "national-id": [
    "Employee «AB 12 34 56 C» starts",
    "NINO «QQ 12 34 56 C»",
    "Pt «943 476 5919» seen in clinic",
    "SIN: «046 454 286»",
    "holder «2341 2341 2346» verified",
    "PAN «ABCPE1234F»",
    "titular «111.444.777-35»",
    "con «12345678Z» y «X1234567L»",
    "Passport no. «C01X00T47» expires 2031-04-02",
    "«11010519491231002X»",
  ],
  ip: [
    "from «203.0.113.7»:443.",
    "client/«203.0.113.7» left",
    "ip:«2001:db8::1»",
    "ssh root@«198.51.100.24»",
    "[«2001:db8::8a2e:370:7334»]:80",
    "«2001:db8:0:0:0:0:2:1».",
  ],
  secret: [
    `use «sk-proj-${body}» here`,
    `«ghp_${body}»`,
    `id «${"AKIA"}IOSFODNN7EXAMPLE»`,
    `jwt «eyJhbGciOiJub25lIn0.eyJhIjoxfQ.${body}».`,
    `Authorization: Bearer «${body}»`,
    "postgres://app:«s3cr!t»@localhost/db",
    'password = "«correct horse battery»" # old',
    "https://x.example/?token=«abc123def456»&page=2",
    "Password=«a1b2,c3;d4»;Server=db",
    "DB_PASSWORD=«swordfish»",
    "my password is «hunter2».",
    `key:\n«${pem("\r\n")}»\nthanks`,
    `{"pem":"«${pem("\\n")}»"}`,
    `«${pem("\n").slice(0, 100)}»\n\nIt was cut off.`,
  ],
};

export const harmlessCases: readonly string[] = [
  "Order 112-4456789-1234567 and order #4155550132 shipped; invoice no. 415-555-0132.",
  "Call on 2026-03-14 10:30:00, or call 14.03.2026, for the 2024-2025 term.",
  "Due 03/04/2026 at 09:15, or 01-02-2026 12:00.",
  "Upgrade to version 10.2.3.4 or v1.2.3.4; Chrome 120.0.6099.109; react@18.2.0; see Section 4.2.1.3.",
  "The fee is $1,250,000.00, €1 250 000 or 1.250.000,00, up +1234567.89.",
  "contact_id: 48213377, card_id: 123456789012",
  "The API call returned 12345678 rows; call(4155550132); card declined at 1766297602123; git@example.com:a/b.git",
  "01 02 03 04 05 06",
  "Months: 01 02 03 04 05 06 07 08 09 10 11 12; the draw was 04-11-23-35-42-49",
  "Mozilla/5.0 (X11) Chrome/120.0.0.0 Safari/537.36 Edg/120.0.0.0 Version/4.2.1.3",
  "ISBN 978-0-306-40615-7 and 0-306-40615-2",
  "550e8400-e29b-41d4-a716-446655440000 da39a3ee5e6b4b0d3255bfef95601890afd80709",
  "at 1766297602 or 1766297602123, pi is 3.14159265358979",
  "BP 120/80, HR 72, WBC 4500-11000, 500 mg q8h, NDC 0002-3227-30",
  "std::vector<int> a; b[1::2]; Face::add(); 00:1a:2b:3c:4d:5e; 127.0.0.1; logo@2x.png",
  "password: string; token = getToken(); api_key = process.env.KEY_2; max_token: 4096; password=$PASSWORD",
  "The password is incorrect, and the bearer instrument is void.",
  "The file begins with -----BEGIN PRIVATE KEY----- and goes on.",
];

export function unmarked(text: string): string {
  return text.replace(/[«»]/g, "");
}
