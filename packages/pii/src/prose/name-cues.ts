import { placeOpenings, titles } from "./name-words.js";
import { behind } from "./reader.js";

/** Phrases, parted by "|", that begin a word. */
const phrase = (source: string): string => String.raw`(?<![\p{L}\d])(?:${source.replace(/\n\s*/g, "|")})`;
// What lies between a key or a label and its value, in prose, JSON, code and markup.
const toValue = String.raw`(?:\\?["']?(?:\*\*)? ?[:=：](?:\*\*)?[ \t]{0,8}(?:\\?["'])?|>|</t[dh]><td>)`;

export const titled = behind(String.raw`${phrase([...titles].join("|"))}(?:\. ?| )`);

const introductions = `(?:my|his|her|first|last|full|given|family|middle|maiden) name(?: is| was|['’]s)|surname is|calls? me
  mein (?:vor|nach)?name (?:ist|lautet)|ich hei(?:ß|ss)e|je m['’]appelle|mon (?:pré)?nom est|je soussignée?,?|me llamo|mi nombre es
  mi apellido es|meu nome é|me chamo|chamo-me|mi chiamo|mio nome è|sottoscritt[oa]|mijn naam is|ik heet|jag heter|jeg heter
  jeg hedder|nazywam się|mam na imię|jmenuji se|mă numesc|(?:benim )?adım|ismim|nama saya(?: adalah)?|namaku|atas nama|a[./]n.?
  (?:tôi|em|mình) tên(?: là)?|tên (?:của )?(?:tôi|em|mình) là|jina langu ni|pangalan ko ay|ako si|меня зовут|мо[её] имя|моя фамилия
  мене звати|με λένε|ονομάζομαι`;
const personLabels = `(?:my|his|her|first|last|full|given|family|middle|maiden|sur|fore|customer|patient|client|employee|contact|holder|passenger|guest|student|legal)[ _-]?name
  card ?holder|vorname|nachname|familienname|kontoinhaber|prénom|nom de famille|nom complet|apellidos?|nombre completo
  nome completo|sobrenome|cognome|voornaam|achternaam|imię|nazwisko|ad[ı]? soyad[ı]?|soyad[ı]?|nama lengkap|họ (?:và )?tên
  фио|ф\\.и\\.о\\.|фамилия|отчество|прізвище|піб|ονοματεπώνυμο`;
/** What follows is a name, whatever its words. */
export const introduced = behind(String.raw`${phrase(introductions)}[:,]?\s{1,3}"?|${phrase(personLabels)}${toValue}`);

const labels = `name|author|owner|sender|recipient|from|to|contact|customer|patient|client|employee|manager|signed|nom|nombre
  nome|naam|namn|navn|nama|isim|tên|имя|ім['’]я|όνομα|titular|titulaire|cliente|paciente|kunde|empfänger|destinatario
  penerima|получатель|клиент|пациент`;
/** What follows may be a name, or else that of a product, a firm or a file. */
export const labelled = behind(`${phrase(labels)}${toValue}`);

const people = String.raw`dear|hi|hello|hey|thanks|thank you|regards|sincerely|cheers|i am|i['’]m|named|name is|signed|attn|cc|[dsw]/o|patient|nurse
  customer|tenant|ask|asked|told|tell|said|says|met|(?:spoke|speak|talk|talked) (?:to|with)|wife|husband|partner|son|daughter
  mother|father|mom|dad|brother|sister|uncle|aunt|cousin|grand(?:ma|pa|mother|father|son|daughter)|(?:boy|girl)?friend
  neighbou?r|boss|colleague|coworker|child|kid|baby|student|teacher|employee|applicant|passenger|(?:is|was) called|(?:written|signed|sent|approved|reviewed) by|assigned to
  ich bin|liebe[r]?|hallo|grüßen?|gruß|kollegin|kollege|kundin|patientin|tochter|sohn|je suis|bonjour|chère|cher|cordialement
  soy|hola|estimad[oa]|querid[oa]|atentamente|saludos|cliente|paciente|hij[oa]|espos[oa]|sou [oa]|sou|olá|prezad[oa]
  atenciosamente|filh[oa]|sono|ciao|gentile|saluti|hier (?:ist|spricht)|aqui é [oa]|ik ben|beste|groet(?:en)?|jestem|pozdrawiam|merhaba|saygılarımla|saya|halo
  kepada|tôi là|chào|привет|здравствуйте|уважаем\p{L}{2}|уважением|клиент\p{L}{0,2}|получатель|отправитель|пациент\p{L}{0,2}`;
export const personCue = behind(String.raw`${phrase(people)}[,:]?\s{1,4}`);

export const thingCue = behind(`${phrase(`in|at|the|an?|near|${[...placeOpenings].join("|")}`)} `);

const journeys = `flights?|fly(?:ing)?|flew|trips?|travel\\p{L}{0,4}|trains?|bus|driv(?:e|ing)|drove|mov(?:e|ed|ing)|go(?:ing)?|went
  relocat\\p{L}{1,3}|route|distance|miles|km|tickets?|ferry|migrat\\p{L}{1,3}|convert\\p{L}{0,3}|switch\\p{L}{0,3}|deploy\\p{L}{0,3}`;
/** What follows is a place or a product. */
export const placeOrProductCue = behind(
  String.raw`${phrase(journeys)} (?:from (?:\p{L}{1,16} ){1,2}to|from|to|between) |${phrase("city of|town of|state of|downtown|using|use|install|via|running|vs\\.?")} `,
);

export const personVerb =
  /^(?:said|says|asked|asks|told|tells|wrote|replied|called|lives|lived|who|thinks|thought|wants|wanted|agreed|phoned|died|married|loves|likes|bought|paid|smiled|laughed|shouted|decided|felt|knew|went|came|sat|walked|looked|spoke|signed|joined)$/;

export const foreignArticle = behind(
  `${phrase("der|die|das|de[mns]|eine?[mnrs]?|im|zu[mr]|vom|beim|el|l[aeo]s?|una?|une|aux?|os?|n[ao]|il|nel|del|della|het|een")} `,
);

export const foreignPlaceCue = behind(`${phrase("nach|à|en|em|di|ke|w|ở|tại|в|во|на|из")} `);

/** "By", "with", "for" and "signed" in other languages, after which a person is likelier than a topic. */
export const foreignAgent = behind(
  `${phrase("par|avec|chez|por|con|com|da|door|met|voor|av|med|przez|podpisał\\p{L}?|oleh|dengan|kepada|untuk|bersama|sama")} `,
);

export const lowerCaseWord = /(?<=(?<![\p{L}%-])\p{Ll}{1,24}[,:]? )/uy;

export const sentenceStart = behind(String.raw`(?:^|[\n.!?:"“¿¡*-]) {0,4}`);
