import { setOf } from "./reader.js";

/** End an English street's name, and seldom anything else. */
export const streetEndings = setOf(`street st road rd avenue ave boulevard blvd lane ln terrace crescent parkway pkwy
  highway hwy turnpike mews expressway freeway motorway causeway esplanade marg nagar salai`);

/** End a street's name when a house number comes first. Mostly from USPS Publication 28, appendix C1. */
export const numberedStreetEndings = setOf(`drive dr court ct place pl way square sq circle cir close row walk alley
  trail trl plaza loop pike path pass park gardens garden grove green hill heights ridge view vista crossing creek
  cove point quay wharf parade rise run bypass circuit estate gate harbor harbour junction landing manor meadow mill
  mount spring summit valley village brook field fork forest glen haven hollow island lake orchard ranch shore station
  falls fork inlet camp union flat bluff cliff common corner mews port ferry
  bridge broadway yard ter cres av str pde tce cct`);

/** Begin a street's name in the Romance, Slavic, Greek and Malay languages. */
export const streetOpenings = setOf(`rue avenue av avda ave boulevard bd boul chemin allée impasse quai cours place
  route via viale vicolo piazza piazzale corso largo strada calle avenida paseo plaza camino carrer carretera ronda
  rambla rua travessa praça estrada alameda ul ulica aleja al plac os bulevardul calea str jalan jl jln lorong carrera cra
  cerrada callejón carr urbanización glorieta travesía gg contrada rondo
  calzada privada pasaje jirón rodovia đường phố οδός λεωφόρος ул улица улице проспект проспекте просп пр-т пер переулок бульвар пл площадь наб аллея проезд шоссе вул
  вулиця`);

/** Of those, the ones that are words of other languages or of code unless a full stop follows. */
export const abbreviatedOpenings = setOf("al os str пер");

/** Of those, the ones that are also English words or names, and so need a house number. */
export const doubtfulOpenings = setOf("via place route plaza al os av ave str largo ronda corso avenue boulevard bd");

/** Stand between a street's name and its number in central, northern and eastern Europe. */
export const streetNouns = setOf(`straße strasse str weg platz allee gasse ring damm ufer straat laan plein gade vej
  allé gate gata vei veien vegen väg vägen gatan tie katu u utca út útja tér körút krt rkp rakpart sor köz ulice
  náměstí cesta ulica tee tänav mnt maantee põik iela gatvė sokak sokağı sok sk caddesi cad cd bulvarı
  mahallesi mah улица проспект переулок шоссе набережная пр пр-т просп площадь бульвар проезд аллея ул вулиця`);

export const compoundStreet =
  /..(?:stra(?:ss|ß)e|str|weg|platz|allee|gasse|damm|ufer|chaussee|straat|laan|plein|gracht|kade|dijk|singel|dreef|gade|vej|vænget|stræde|gat(?:a|an|en)|vei(?:en)?|veg(?:en|ur)?|väg(?:en)?|gränd|torget|bakken|stien|katu|ntie|kuja|polku|braut|stræti|ova|ská|cká)$/;

export const unitWords = setOf("apt apartment suite ste unit flat floor fl room rm building bldg piso apto wohnung");

/** Name the part of an address that follows them: a flat, a block, a district or a town. */
export const partWords =
  setOf(`no nr nº piso apto apt ap apartamento depto dpto int interior bloco casa sala andar col colonia
  bairro cep cp étage bâtiment appartement interno scala piano appartamento edificio esc puerta dcha izq izda quadra lote lgh lok m blok block blk sector phase plot rt rw kel kelurahan kec
  kecamatan kab kota daire kat d phường quận huyện tp p q brgy barangay д дом кв квартира корп корпус стр оф офис г город буд`);

/** Begin an address when a street follows. */
export const leadingParts = setOf("h plot house shop blk block no số г город");

export const pleas = setOf("bitte lütfen tolong kirim envíe envie veuillez proszę");

export const monthAbbreviations = setOf("jan mar jun");
export const boxWords = setOf("pobox postfach postbus postboks apartado bp");
export const shipPrefixes = setOf("uss usns usnv uscgc");
export const militaryPostOffices = setOf("apo fpo dpo");
export const directions = setOf("n s e w ne nw se sw north south east west");

export const particles = setOf(`de del della delle dei degli di da do dos das du des la le les las los el van von der
  den ten ter al bin bint ibn y e am im zu`);
