import { setOf } from "./reader.js";

export const functionWords =
  setOf(`a an the this that these those i i'm i'll i've i'd i’m you he she it we they my your his
  her its our their me him us them and or but if so as at by for from in into of on to with without per is are was were
  be been has have had does did not no yes can could would should shall must please thanks thank dear hi hello hey
  what when where which who why how there here then than also all any each every some after before about ok okay`);

export const calendarWords =
  setOf(`monday tuesday wednesday thursday friday saturday sunday january february march april
  may june july august september october november december feb apr jul aug sep sept oct nov dec mon tue wed thu fri`);

export const titles = setOf(`mr mrs ms miss mx dr prof professor doctor sir madam dame rev herr frau mme mlle monsieur
  madame señor señora señorita sr sra srta dra doña senhor senhora signor signora sig dott dhr mevr mevrouw meneer pani
  sayın bapak ibu shri smt ông bà господин госпожа г-н г-жа`);

/** The commonest words of other languages, among which are many given names and English words. */
export const foreignWords =
  setOf(`der die das den dem des ein eine einen und oder ist sind war hat nicht mit von für auf
  aus bei beim nach ich sie wir ihr wie wer wenn bitte alle kein keine mein meine sehr guten liebe lieber hallo danke vom
  el la los las un una del al con por para que qué como cómo es son hay mi su sus este esta pero más sin hola soy dame
  le les une du et est sont pas pour dans sur avec je il elle nous vous mon ma mes ce cette qui bonjour merci
  os um uma em não com ao da dos meu minha você olá sou di della che non per sono ciao gli nel
  het een van niet voor ik och att det jag ett inte nie się jest czy dla bir bu ve ile için ben sen lütfen
  yang dan ini itu dari untuk dengan tidak ada akan saya aku anda kami kita apa bisa atau pada juga sudah nama halo tolong
  và của là không có các một được cho tôi bạn trong này lorem ipsum`);

/** Near one of these, a word that no list knows is more likely a product than a person. */
export const technicalWords = setOf(`api app apps browser cli code compiler config database dataset debug deploy
  framework github html http install javascript json library linux middleware module npm parser plugin python query repo
  runtime schema script sdk server software sql syntax typescript url xml algorithm theorem equation`);

/** Short labels of forms and signatures, which are in no dictionary. */
export const fieldLabels = setOf("ph tel telefon fax mob attn ext dob mrn ssn iban");

/** A capitalised phrase that holds one of these names a firm, a product or a place. */
export const thingWords = setOf(`inc llc llp ltd limited plc gmbh ag sa bv corp corporation company co group holdings
  partners associates bank capital insurance systems solutions services technologies technology software labs media
  industries international global logistics consulting energy health healthcare hospital clinic university college
  school institute foundation center centre agency airlines motors hotel airport city county state republic islands
  river pro plus max ultra cloud server studio edition enterprise api sdk act agreement syndrome disease orchestra
  schema framework engine library method model theorem algorithm award prize museum festival stadium theatre empire
  kingdom dynasty valley mountains ocean sea bay beach gallery cathedral league club magazine journal universidad universidade università université
  universität universitas üniversitesi banco banque banca ministerio ministério kementerian grupo gruppo groupe instituto
  istituto escuela escola sekolah ciudad cidade kota provincia estados unidos república ley lei código guerra copa
  kerajaan candi pulau gunung bahasa sistema sistem empresa compañía servicio hospital clínica museo parque trường đại công`);

export const placeOpenings = setOf(
  "monte costa rio río puerto cape mount san santa são los las new fort saint st port lake north south east west united",
);

/** Products and tools that are also somebody's given name, or look like one. */
export const brands = setOf(`alexa siri claude gemini google microsoft amazon adobe oracle cisco tesla mercedes visa
  mastercard java ruby python perl linux ubuntu debian android chrome firefox safari jira kafka redis postgres
  llama mistral falcon bard copilot dall-e midjourney cassandra maven ansible lua kotlin scala haskell erlang pascal
  angular vue vite nuxt laravel flutter kibana grafana prometheus terraform nginx pandas keras numpy tableau figma canva
  notion trello asana shopify stripe paypal venmo netflix spotify disney pixar nintendo pokemon pokémon minecraft roblox
  lego adidas gucci chanel prada zara ikea nike pepsi coca-cola starbucks walmart uber airbnb audi porsche ferrari nissan
  hyundai kia mazda subaru lexus volvo huawei xiaomi nvidia intel ryzen radeon arduino fedora
  kubernetes jenkins django azure apache samsung sony dell lenovo toyota honda christmas easter internet`);

/** On their own, these given names are more often a university, a faith, a period or a food. */
export const mostlyThings =
  setOf(`stanford harvard yale princeton cornell berkeley wharton islam christian hindu zen allah
  torah victorian elizabethan georgian roman trojan spartan viking saxon martian atlantis avalon eden olympus apollo venus
  jupiter saturn neptune titan aurora sahara tesla kelvin celsius newton dijon brie sherry merlot chardonnay masala`);

/** Regions and large cities that `Intl` does not name. Those that are common given names are left out. */
export const regions = setOf(`alabama alaska arizona arkansas california colorado connecticut delaware florida hawaii
  idaho illinois indiana iowa kansas kentucky louisiana maine maryland massachusetts michigan minnesota mississippi
  missouri montana nebraska nevada ohio oklahoma oregon pennsylvania tennessee texas utah vermont wisconsin wyoming
  england scotland wales britain ontario quebec alberta manitoba saskatchewan queensland tasmania
  atlanta dallas houston boston seattle miami orlando philadelphia portland baltimore nashville memphis cleveland
  cincinnati pittsburgh sacramento oakland tampa tucson omaha minneapolis milwaukee brooklyn manhattan hollywood
  ottawa montreal calgary manchester liverpool birmingham glasgow edinburgh leeds bristol oxford cambridge munich münchen
  hamburg frankfurt köln stuttgart lyon marseille bordeaux milan milano roma napoli venice venezia verona torino
  barcelona valencia sevilla seville granada porto lisboa geneva rotterdam kraków warszawa ankara izmir delhi mumbai
  chennai bangalore bengaluru hyderabad pune goa kerala beijing shenzhen guangzhou osaka kyoto hanoi bali bandung surabaya
  doha medina mecca alexandria abuja brasil rio guadalajara medellín sahara everest himalaya siberia scandinavia arabia persia`);
