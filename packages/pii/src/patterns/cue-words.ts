// The words that say what a value is. Phrases are parted by commas, and match in any letter case, with or without the
// accents of Latin letters, and with "_", "-" or camel case for a space. One that ends in "*" also counts inside a
// longer word, for endings and compounds.

/**
 * `id` is a record's key, `other` is a number that is nobody's personal data, and `none` is a phrase that only looks
 * like a cue.
 */
export type CueType =
  "card" | "ssn" | "national-id" | "iban" | "phone" | "bank-account" | "birth-date" | "id" | "other" | "none";

/**
 * A `sentence` cue reaches the numbers that follow it in its sentence, and a `label` only the one that it names. An
 * `acronym` is also a common word, so it must be a label in capitals, or have a colon or a word for "number" after it.
 */
export type CueReach = "sentence" | "label" | "acronym";

export const cueWords: Readonly<Record<CueType, Partial<Record<CueReach, string>>>> = {
  card: {
    sentence: `card, cards, cardnumber, creditcard, ccn, visa, mastercard, amex, maestro, debit, unionpay, rupay,
      tarjeta, carte, cartão, carta di credito, kreditkarte*, kartennummer, kaartnummer, kortnummer, kartu kredit,
      kartu debit, nomor kartu, kredi kart*, kart numara*, kart numaram, numer karty, thẻ tín dụng, số thẻ, карта, карты, карту,
      картки, картка, 信用卡, 银行卡, 銀行卡, 卡号, 卡號, カード番号, クレジットカード, 카드 번호, 카드번호, 신용카드,
      بطاقة الائتمان, بطاقتي, رقم البطاقة, شماره کارت, कार्ड, কার্ড, บัตรเครดิต, כרטיס אשראי`,
    label: "karte, carta, karta, kart, kartu, kaart, cb, cc",
  },
  ssn: { sentence: "ssn, ssns, ss#, ss #, social security, itin", label: "social" },
  "national-id": {
    sentence: `passport*, pasaport*, passeport*, passaport*, reisepass*, passnummer, paspoort*, paspor, paszport*,
      hộ chiếu, паспорт*, διαβατηρ*, διαβατήρ*, 护照, 護照, パスポート, 旅券, 여권, جواز, گذرنامه, پاسپورت, پاسپورٹ, पासपोर्ट,
      পাসপোর্ট, หนังสือเดินทาง, พาสปอร์ต, דרכון,
      national insurance, national id, national identity, national identification, national number, social insurance,
      id card, identity card, identity number, identity no, identity document, identification number, citizen id,
      personal id, personal number, personal identity, resident id, resident registration, government id, emirates id, sa id,
      voter id, tax id, tax file, tax number, tax no, tax code, tax identification, tax reference, taxpayer,
      fiscal code, employer identification, driver license, driver's license, drivers license, driver licence,
      driver's licence, drivers licence, driving licence, driving license, medicare, health card, health number,
      nhs, nino, ni number, aadhaar, aadhar, pan card, gstin, cnic, nric, mykad, hkid, philsys, philhealth, iqama,
      ghana card, kra pin, tfn, bvn,
      personalausweis*, ausweis*, steuer id, steuerid, steuernummer, steueridentifikation*, identifikationsnummer,
      idnr, sozialversicherung*, rentenversicherung*, versichertennummer, krankenversicherten*, führerschein*, ahv*,
      sécurité sociale, sécu, carte d'identité, carte nationale, carte vitale, numéro fiscal, permis de conduire,
      assurance sociale, registre national, numéro national, titre de séjour,
      dni, nif, curp, cuit, cuil, cédula, documento de identidad, documento nacional, seguridad social, seguro social,
      licencia de conducir, carnet de conducir, clave de elector, identificación fiscal, número de identificación,
      cpf, cnpj, cnh, identidade, contribuinte, cartão de cidadão, título de eleitor, segurança social,
      codice fiscale, partita iva, carta d'identità, tessera sanitaria, patente di guida,
      bsn, burgerservicenummer, rijksregister*, rijbewijs*, pesel, dowód osobisty, dowodu osobistego, numer dowodu,
      personnummer, fødselsnummer, henkilötunnus, rodné číslo, kennitala, jmbg, kimlik, kimlik numaram, tckn, vergi numara*, vergi numaram, pasaport numaram, vergi no,
      ktp, npwp, nomor induk, kartu keluarga, kad pengenalan, cccd, cmnd, căn cước, chứng minh nhân dân, mã số thuế,
      số định danh, kitambulisho, снилс, инн, иин, іпн, рнокпп, егн, водительск*, удостоверени*, αφμ, αμκα,
      身份证, 身份證, 身分證, 证件号, 證件號, 税号, 纳税人识别号, 社保号, 驾驶证, 駕照, マイナンバー, 個人番号, 免許証, 在留カード,
      年金番号, 保険証, 주민등록, 주민번호, 외국인등록, 운전면허, 사업자등록,
      الرقم القومي, رقمي القومي, الرقم الوطني, الهوية, هويتي, الإقامة, الرقم الضريبي, البطاقة الوطنية, کد ملی, شماره ملی,
      شناختی کارڈ, आधार, आधार कार्ड, पैन, पैन कार्ड, पहचान पत्र, मतदाता, ड्राइविंग लाइसेंस, পরিচয়পত্র, এনআইডি, ஆதார்,
      ఆధార్, บัตรประชาชน, เลขประจำตัว, תעודת זהות, ת.ז, ת"ז`,
    label: `id number, id no, my id, my license number, my licence number, mi rfc, mi run, c.i, epic no, pass nr, document number, documento, identidad,
      nik, nin, nss, nir, cni, insee, nip, cnp, cpr, oib, utr, ppsn, sss, umid, ruc, nid, hetu, vkn, ic number, my number card`,
    acronym: `ni, sin, nie, pan, tin, ein, rut, rg, nit, ine, cif, cin, cf, ic, dl, tc, inn, nic, pps, pis, avs, ird, abn, mst,
      license number, licence number`,
  },
  iban: { sentence: "iban" },
  phone: {
    sentence: `phone, phones, phoned, phonenumber, telephone*, cellphone, cell phone, tel, mobile, fax, telefax,
      landline, hotline, helpline, pager, call, calls, called, calling, callback, dial, dialed, dialled, ring me,
      ring us, ring him, ring her, text me, text us, text him, text her, texted, sms, whatsapp, viber, voicemail,
      reach me, reach us, reach him, reach her, reach them, be reached, reachable, contact, contacted, message me,
      message us, my number, his number, her number, their number, our number, your number, this number, new number,
      home number, work number, office number, msisdn,
      telefon*, telefoon*, telefoni*, telepon*, rufnummer, handy*, mobilnummer, mobil, festnetz*, durchwahl, ruf, rufen,
      anruf*, erreich*, meine nummer, portable, appel*, joign*, joindre, mon numéro, contactez*,
      móvil, celular, llam*, mi número, márcame, escríbeme, escribirme, contacto, telemóvel, ligue, ligar, liga, meu número, zap, contato, fone,
      cellulare, chiam*, mio numero, recapito, mobiel*, bereikbaar, mijn nummer, bellen, ring mig, mitt nummer, bel mij, bel me, komórk*, zadzwoń*,
      mój numer, puhelin*, numaram, kontakt*, ponsel, hubungi, menghubungi, nomor hp, no hp, no. hp, nomor saya, nomor wa, telp,
      điện thoại, sđt, số của tôi, gọi, liên hệ, di động, simu, telepono, tawag*,
      телефон*, тел, моб, мобильн*, мобільн*, сотов*, звони*, дзвон*, мой номер, мій номер, τηλ*, κινητό,
      电话, 電話, 手机, 手機, 致电, 拨打, 联系, 聯絡, 联络, 传真, 携帯, 連絡, 전화, 휴대폰, 핸드폰, 연락, 제 번호, 내 번호,
      هاتف, جوال, موبايل, تليفون, اتصل, الاتصال, واتساب, رقمي, شماره من, شمارهام, شماره ام, تلفن, موبایل, تماس, فون, موبائل, फोन, फ़ोन, मोबाइल,
      कॉल, संपर्क, मेरा नंबर, ফোন, মোবাইল, தொலைபேசி, ఫోన్, โทร, เบอร์, มือถือ, טלפון, נייד`,
    label: "ph, mob, cell, text, ring, reach, tlf, tfno, tlfn, cel, gsm, cep, bel, wa, zalo, caller",
    acronym: "home, work, office, desk, direct, hp",
  },
  "bank-account": {
    sentence: `bank account, account number, account no, account num, account #, account nr, acct, acc no, a/c,
      checking account, savings account, current account, bank details, routing number, routing no, aba number, aba routing, sort code, bsb,
      transit number, bban, nuban, kontonummer, kontonr, konto nr, bankkonto, bankleitzahl, blz, bankverbindung,
      numéro de compte, compte bancaire, número de cuenta, cuenta bancaria, cuenta corriente, cuenta de ahorro*, clabe,
      cbu, cvu, conta corrente, conta bancária, conta poupança, número da conta, conto corrente, numero di conto,
      rekening*, norek, no rek, no. rek, ke rek, numer konta, numer rachunku, číslo účtu, hesap numara*, hesap numaram, hesap no, số tài khoản, stk, akaun bank,
      nombor akaun, расчетный счет, расчётный счёт, номер счета, номер счёта, р/с, рахунок, рахунку,
      银行账, 银行帐, 銀行帳, 收款账, 口座, 계좌, رقم الحساب, رقم حسابي, حساب بنكي, الحساب البنكي, شماره حساب,
      खाता, खाते, अकाउंट, হিসাব নম্বর, অ্যাকাউন্ট, เลขที่บัญชี, เลขบัญชี, מספר חשבון`,
    label: `account, bank*, banco, rek, 은행, 银行, 銀行, routing, checking, savings, konto, compte, cuenta, conta, conto, hesap, tài khoản, счет,
      счёт, 账号, 帐号, 帳號, 账户, 帳戶, บัญชี`,
    acronym: "rib, nib",
  },
  "birth-date": {
    sentence: `born, birth, birth date, birth time, birthday, birthdate, dateofbirth, dob, d.o.b, bday, geboren, geburts*, geb., né le, née le,
      naissance, nacimiento, nacido, nacida, nací, nació, cumpleaños, nascimento, nascido, nascida, nasci, nasceu,
      nascita, nato, nata, geboorte*, urodz*, född, födelse*, født, fødsels*, narozen*, syntymä*, doğum, lahir,
      ngày sinh, sinh ngày, kuzaliwa, kapanganakan, рождени*, родил*, народ*, γέννησης, 出生, 生日, 生于, 生於, 生年月日,
      誕生日, 생년월일, 생일, 출생, الميلاد, ميلادي, الولادة, ولدت, مواليد, تولد, پیدائش, जन्म, জন্ম, วันเกิด, เกิดวันที่,
      เกิดเมื่อ, תאריך לידה`,
  },
  id: { label: "id, ids, uid, uuid, guid, key, pk, identifier, snowflake" },
  other: {
    label: `order, orders, invoice, invoices, inv, tracking, ticket, case, ref, reference, serial, sku, isbn, issn, ean,
      gtin, upc, barcode, imei, iccid, part, model, po, batch, lot, item, product, article, booking, reservation,
      shipment, parcel, waybill, awb, version, build, commit, issue, job, run id, error, patent, doi, pmid,
      transaction, txn, confirmation, receipt, claim, policy, docket, ndc, zip, postcode, postal code,
      timestamp, ts, time, epoch, date, created, updated, created at, updated at, expires, expires at, duration,
      total, subtotal, sum, amount, balance, price, cost, costs, revenue, salary, budget, population, count, size,
      length, bytes, offset, index, seed, nonce, hash, checksum, max, min, limit, score, views, sequence, seq,
      bestellung, bestellnummer, auftrag*, rechnung*, artikelnummer, seriennummer, sendungsnummer, kundennummer, betrag,
      commande, facture, référence, suivi, montant, pedido, factura, fatura, referencia, seguimiento, rastreio, importe,
      protocolo, ordine, fattura, zamówieni*, faktur*, sipariş*, pesanan, resi, đơn hàng, заказ*, артикул*, сумм*,
      订单, 訂單, 单号, 發票, 发票, 编号, 金额, 注文, 伝票, 追跡, 주문, 송장, الطلب, الفاتورة, ऑर्डर, คำสั่งซื้อ`,
  },
  none: {
    label: `gift card, sim card, graphics card, video card, sd card, loyalty card, report card, api call, api calls,
      function call, function calls, tool call, tool calls, method call, system call, so called, is called, mobile app,
      service account, aws account, user account, आधार पर`,
  },
};

const wordsOf = (list: string): string[] => list.split(/\s+/);

/** What may stand between a label and its value: the words for "number" and "is", and those that join a list. */
export const namingWords: readonly string[] = wordsOf(`number numbers num no nos nr nro n nº n° № code value primary
  nummer numéro número numero numer nomor nombor số numarası номер серия رقم شماره نمبر नंबर संख्या নম্বর מספר
  is was are of my ist lautet est es é è jest adalah là är er هو هي है td th dt dd b strong span string
  or and oder und ou et o y e или`);

/** The same, for the scripts that join them to the label. */
export const namingEndings = /番号|号码|號碼|编号|[号號码碼是为為はがの]|번호|[은는이가증]|หมายเลข|เลขที่|ศัพท์|คือ/gu;

/** What leads from a verb to a phone number: "call my sister on". */
export const leadingWords: readonly string[] = wordsOf(`at on to me us him her them unter au al a no para pelo allo op
  pod på di ke по на على`);
