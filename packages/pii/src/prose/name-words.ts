import { setOf } from "./reader.js";

export const functionWords =
  setOf(`a an the this that these those i i'm i'll i've i'd i’m you he she it we they my your his
  her its our their me him us them and or but if so as at by for from in into of on to with without per is are was were
  be been has have had does did not no yes can could would should shall must please thanks thank dear hi hello hey
  what when where which who why how there here then than also all any each every some after before about ok okay`);

export const calendarWords =
  setOf(`monday tuesday wednesday thursday friday saturday sunday january february march april
  may june july august september october november december feb apr aug sep sept oct nov dec mon tue wed thu fri`);

export const titles = setOf(`mr mrs ms miss mx dr prof professor doctor sir madam dame rev herr frau mme mlle monsieur
  madame señor señora sra signor signora`);

/** Short labels of forms and signatures, which are in no dictionary. */
export const fieldLabels = setOf("tel telefon fax mob attn ext dob mrn ssn iban");

/** A capitalised phrase that holds one of these names a firm, a product or a place. */
export const thingWords = setOf(`inc llc llp ltd limited plc gmbh ag sa bv corp corporation company co group holdings
  partners associates bank capital insurance systems solutions services technologies technology software labs media
  industries international global logistics consulting energy health healthcare hospital clinic university college
  school institute foundation center centre agency airlines motors hotel airport city county state republic islands
  river pro plus max ultra cloud server studio edition enterprise api sdk act agreement syndrome disease orchestra`);

export const placeOpenings = setOf("san santa são los las new fort saint st port lake north south east west united");

/** Products and tools that are also somebody's given name, or look like one. */
export const brands = setOf(`alexa siri claude gemini google microsoft amazon adobe oracle cisco tesla mercedes visa
  mastercard java ruby python perl linux ubuntu debian android chrome firefox safari jira kafka redis postgres
  kubernetes jenkins django azure apache samsung sony dell lenovo nike toyota honda christmas easter internet`);

/** Parts of English-speaking countries, which `Intl` does not name. Those that are common given names are left out. */
export const regions = setOf(`alabama alaska arizona arkansas california colorado connecticut delaware florida hawaii
  idaho illinois indiana iowa kansas kentucky louisiana maine maryland massachusetts michigan minnesota mississippi
  missouri montana nebraska nevada ohio oklahoma oregon pennsylvania tennessee texas utah vermont wisconsin wyoming
  england scotland wales britain ontario quebec alberta manitoba saskatchewan queensland tasmania`);
