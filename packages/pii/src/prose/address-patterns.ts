// Addresses that are found as a whole: after a label, and in the forms of scripts that have no capitals.

// Characters that lead up to an address, and are in hardly any place's name.
const zh = String.raw`(?:(?![在是到住址寄往至于於的我为為送给給从從了请請])\p{Script=Han})`;
const count = String.raw`[\d０-９]{1,5}`;
const chinese = String.raw`(?=\p{Script=Han})(?:${zh}{2,5}(?:省|自治区))?(?:${zh}{2,4}市)?(?:${zh}{1,5}[区區县縣镇鎮乡鄉]){0,2}${zh}{1,8}(?:路|街|道|巷|胡同)(?:[一二三四五六七八九\d]段)?(?: ?${count} ?[巷弄]){0,2} ?${count}(?:[-之]\d{1,3})? ?[号號](?![线線])(?:${zh}{0,8}?[A-Z\d]{1,5}(?:号楼|单元|[栋棟幢座楼樓层室号])){0,4}(?:\d{3,4}(?!\d))?`;

const ja = String.raw`[\p{Script=Han}ヶケノ々]`;
const dash = "[-−－ー‐の]";
const block = `(?:(?:${count}|[一二三四五六七八九十]{1,2})丁目(?:${dash}?${count}(?:番地?|${dash})?(?:${count}号?)?)?|${count}番地?(?:${count}号?)?|${count}(?:${dash}${count}){1,3})`;
const building = String.raw`(?:[ 　]?[\p{Script=Han}ァ-ヺーA-Z]{2,14}[ 　]?${count}(?:号室?|階|F|(?![\d\p{Script=Han}-])))?`;
const japanese = String.raw`(?=[〒\p{Script=Han}])(?:〒 ?${count}${dash}${count}\s?)?(?:東京都|北海道|大阪府|京都府|${ja}{2,3}県)?(?:(?:${ja}{1,5}|さいたま|つくば)[市区郡町村]){1,3}(?:${ja}|[がのつ](?=${ja})){0,8}(?:[ぁ-ん]{3,7}(?=${count}(?:丁目|${dash}${count}${dash})))?${block}${building}`;

const korean = String.raw`(?<![가-힣])(?:(?:서울|부산|대구|인천|광주|대전|울산|세종|경기|제주|[가-힣]{1,7}[시도군구읍면]) ){1,4}(?:[가-힣\d]{1,10}[로길](?: ?\d{1,4}번?길)?|[가-힣\d]{1,6}동) ?\d{1,4}(?:-\d{1,4})?(?:번지)?(?![\d년월일명개원시])(?:,? (?:[가-힣]{2,10} )?\d{1,4}[동호층]){0,3}`;

const thai = String.raw`(?<![\d/])\d{1,4}(?:/\d{1,4})?(?: (?:หมู่(?:ที่)?|ซอย|ถนน|แขวง|เขต|ตำบล|อำเภอ|จังหวัด|กรุงเทพ|[ซถตอจม]\.) ?[ก-๎\d]{0,24}(?: \d{1,3}(?!\d))?){2,7}(?: \d{5})?`;

/** A house number, a word for "street" and the parts that follow it, up to the end of the clause. */
function streetAndTown(letter: string, street: string, stops: string): string {
  const word = String.raw`(?!(?:${stops})(?!${letter}))(?:${letter}{1,16}(?!${letter})|[\d٠-٩०-९]{1,6})`;
  return `${street}(?:(?: |[,،] ?| ?- ?)${word}){1,10}`;
}
const arabicLetter = "[\\u0621-\\u065f\\u0671-\\u06d3]";
const arabic = streetAndTown(
  arabicLetter,
  String.raw`(?:(?<![\d٠-٩])[\d٠-٩]{1,4}،? (?:شارع|طريق)|(?<!\p{L})(?:شارع|خیابان|רחוב)(?=[^.\n\d٠-٩۰-۹]{2,40}[\d٠-٩۰-۹]))`,
  `و${arabicLetter}{3,}|رقمي|هاتف|است`,
);
const hindiLetter = "[\\u0900-\\u0963]";
const hindi = streetAndTown(
  hindiLetter,
  String.raw`(?:(?:मकान|फ्लैट|प्लॉट) (?:नंबर|नं\.?|संख्या) [\d०-९]{1,4}|(?<![\d०-९])[\d०-९]{1,4},?(?: ${hindiLetter}{1,16}){1,3} (?:मार्ग|रोड|नगर|कॉलोनी|विहार))`,
  "है|हैं|में|पर|और|को|से|का|की|के|मेरा|फोन",
);
const hebrew = String.raw`רחוב(?: [א-ת"']{2,12}){1,3} \d{1,4}(?:, [א-ת]{2,12}(?: (?!ו)[א-ת]{2,12})?)?`;

const labels = `(?<!(?:mail|ip|ipv[46]|mac|web|memory|wallet|server|base|contract)[ _-]?)(?:address|adresse|anschrift|dirección|direccion|domicilio|endereço|morada|indirizzo|adres|adress|alamat|địa chỉ|адрес|адреса|διεύθυνση|العنوان|آدرس|पता|ঠিকানা|ที่อยู่|地址|住址|住所|주소)`;
// A stop after a short word is an abbreviation's, and what stands before a colon is the next label.
const lineCharacter = String.raw`(?!(?<=\p{L}{5}|\d\d)\. |[,，.]? ?(?:tel|phone|e-?mail|[电電]话|電話|тел)| (?:ครับ|ค่ะ|و\p{L}{3})|[,，.] ?[\p{L} ]{3,16}[:：])(?:[\p{L}\p{M}\d ,،.'’/#°º()–-]|:(?<=\b(?:no|d|kat):))`;
const notStreet = String.raw`[\w.:/-]{1,60}(?:[@(;\r\n"'<]|,(?! ?\p{L}{3})|$)|\w+[.:]\w+[.:]|0x`;

export const scriptAddresses: readonly RegExp[] = [chinese, japanese, korean, thai, arabic, hindi, hebrew].map(
  (source) => new RegExp(source, "gu"),
);

/** The rest of a line that is labelled as an address, if it has a number and words. */
export const labelledAddress = new RegExp(
  String.raw`(?=[\p{L}\d])(?!${notStreet})(?:${lineCharacter}){8,120}(?<=[\p{L}\p{M}\d])(?![\p{L}\d@_=]|:\S)`,
  "iuy",
);
export const addressLabel = new RegExp(
  String.raw`${labels}(?:\\?["']|\*\*)? ?[:：=>](?:\*\*)? {0,2}(?:\\?["'])?|(?:地址|住址)[是为為]|(?:عنواني(?: هو)?|ที่อยู่|по адресу) `,
  "giu",
);
