// Names in scripts that have no capitals. Only a cue, a title or a well-known surname shows where one is.

const han = String.raw`[\p{Script=Han}々]`;
const colon = String.raw`\\?["']? ?[:：=] {0,2}\\?["']?`;
const latinLabel = `(?<![a-z])[Nn]ame(?:${colon}|>| is )`;

const chineseSurname =
  "(?:欧阳|司马|上官|诸葛|[王李张張刘劉陈陳杨楊黄黃赵趙吴吳周徐孙孫马馬朱胡郭何林高罗羅郑鄭梁谢謝宋唐许許韩韓邓鄧冯馮曹彭曾肖蕭田董潘袁蔡蒋蔣余于杜叶葉程魏苏蘇吕呂丁任卢盧姚沈钟鍾姜崔谭譚陆陸范汪廖石金韦贾夏付方邹熊白孟秦邱侯江尹薛闫段雷龙黎史陶贺毛郝顾龚邵万钱戴严赖賴洪武莫孔康汤湯常温溫施文牛樊葛邢安齐易乔伍庞颜倪庄莊聂章鲁岳翟殷詹申耿关兰焦俞左柳甘祝包宁尚符舒阮柯纪梅童凌毕单季裴霍涂成苗谷盛曲翁冉骆蓝游柴])";
// Characters that go on with the sentence, and are in hardly any name.
const chineseGiven = `(?:(?![的是在和与與了说說我你您他她们們请請电電手住来來从從于今已要想会會就也都对對把被给給吗嗎呢吧这這那有为為到身联聯先女小老医醫经經同式法案务務])${han}|小(?!姐))`;
const chineseName = `${chineseSurname}${chineseGiven}{1,2}`;
const chineseCue = `[我他她]叫|名叫|名字[是叫]|姓名[是为為]?|(?:联系|聯絡|收件|收货|收款|持卡|负责|申请|寄件)人[是为為]?|户名|我是|(?:客户|客戶|患者|员工|同事|朋友|儿子|女儿|丈夫|妻子)[是叫]?`;
const labelledHan = `(?:姓名|名字|氏名|名前|フリガナ|ふりがな|担当者?|宛名|名義|受取人|申込者|联系人|收件人|收货人)${colon}|(?:first|last|full|customer)[ _]?[Nn]ame${colon}|name is `;

const japaneseSurname =
  "(?:佐藤|鈴木|高橋|田中|伊藤|渡辺|渡邊|山本|中村|小林|加藤|吉田|山田|佐々木|山口|松本|井上|木村|斎藤|斉藤|清水|山崎|池田|橋本|阿部|石川|山下|中島|石井|小川|前田|岡田|長谷川|藤田|後藤|近藤|村上|遠藤|青木|坂本|福田|太田|西村|藤井|金子|岡本|藤原|三浦|中野|中川|原田|松田|竹内|小野|田村)";
const katakana = "[ァ-ヺー]";
const kanaName = `${katakana}{2,10}(?:[・ 　]${katakana}{2,10}){0,2}`;
const japaneseName = `${han}{1,4}(?:[ 　]?${han}{1,3}|[ 　]?(?!です|さん|さま)[ぁ-ん]{2,4}?(?=です|と[申い言]|[、。\\n"]))?|${kanaName}`;
const notPerson = "(?<![客仕同多模皆神王奥殿一異各者員屋長子娘母父兄姉嬢那徒手]|たく|ユーザー|スタッフ|メンバー)";

const koreanName =
  "[김이박최정강조윤장임한오서신권황안송전홍유류고문양손배백허남심노하곽성차주우구민진나지엄채원천방공현]\\p{Script=Hangul}{1,2}?";
const koreanEnd = "(?=입니다|이고|이며|이에요|예요|이라고|라고|이야|님|씨|[^가-힣]|$)";

/** Up to `most` words of a script, before any of `stops`. */
function words(script: string, most: number, stops: string): string {
  const letter = String.raw`(?:(?![\p{N}\p{P}])\p{Script=${script}}|\p{M}|\u200c)`;
  const word = `(?!(?:${stops})(?!${letter}))${letter}{2,16}(?!${letter})`;
  return `${word}(?: ${word}){0,${most - 1}}`;
}

const hindiStops = "है|हैं|हूँ|हूं|था|थी|और|का|की|के|को|ने|से|में|पर|जी|क्या|नहीं|मेरा|मेरी|मैं|यह|वह|भी|तो|पता|फोन|मोबाइल|आहे|बताओ|बताइए";
const hindiSurname =
  "(?:शर्मा|वर्मा|सिंह|कुमार|कुमारी|गुप्ता|पटेल|यादव|मिश्रा|जोशी|मेहता|अग्रवाल|तिवारी|पांडे|चौहान|रेड्डी|पाटील|देशमुख|देवी|खान|अंसारी|राव|नायर|सक्सेना|त्रिपाठी)";
const arabicStops =
  "و\\p{Script=Arabic}{3,}(?<!وليد|وائل|وسام|وفاء|وداد)|في|من|على|إلى|عن|هو|هي|أنا|انا|رقم|مع|الذي|التي|هاتف|است|هستم|هست|ہے|ہوں|اور|را|از|به|در|که|المحترم|الرئيس";

const arabicGiven =
  "(?:محمد|أحمد|احمد|محمود|خالد|مصطفى|إبراهيم|يوسف|عبد ?الله|عبد ?الرحمن|طارق|فيصل|سلمان|ياسر|فاطمة|عائشة|خديجة|مريم|مریم|زينب|سارة|ليلى|نورة)";

/** Each is led by a test of its first character, so that other text is passed quickly. */
export const scriptNames: readonly RegExp[] = [
  `(?=${chineseSurname})(?<=(?:${chineseCue})[:： ]?|${latinLabel})${chineseName}`,
  `(?=${chineseSurname})(?<!${han}(?<![给給和与與是请請找向跟对對的由系谢謝]))${chineseSurname}${chineseGiven}{0,2}(?=先生|女士|小姐|老师|医生|经理|教授)`,
  `(?=${han}|${katakana})(?<=${labelledHan}|(?:私の|僕の|お|^|[、。\\n])(?:名前|氏名)は[、「 ]?)(?:${japaneseName})(?!${han}|${katakana})(?<!何|必須|不明|値)`,
  `(?=[ぁ-ん])(?<=(?:名前は|氏名は|(?:名前|氏名|ふりがな)${colon}))[ぁ-ん]{2,6}?(?:[ 　][ぁ-ん]{2,6}?)?(?=です|と[申い言]|[、。\\n"]|$)(?<!なん|なに)`,
  `(?=${han}|${katakana})(?<!${han}|${katakana})(?:${han}{1,3}[ 　]?${han}{1,3}|${han}{2}(?:(?![のはがにとをもで])[ぁ-ん]){2,3}|${kanaName})${notPerson}(?=[ 　]?(?:さん|様(?![々子式])|さま(?!ざま)|くん|ちゃん|と申します))`,
  `${japaneseSurname}(?![県市区町村駅川線社電製商工銀大病])(?:[ 　]?(?:(?![様氏殿先部課社宛])${han}){1,3}|(?=さん|様|です|先生|部長|課長|氏))`,
  `(?=[가-힣])(?<=(?:이름은|성함은|성명은|(?:이름|성명|성함|고객명|예금주|담당자|수령인|받는 ?분|받는 ?사람)${colon}|${latinLabel}) ?)(?!뭐|무엇|없|어떻)[가-힣]{2,4}?${koreanEnd}`,
  `(?=[王李张張刘劉陈陳杨楊赵趙吴吳孙孫朱郭郑鄭冯邓彭蒋蔡潘袁])(?<!${han}(?<![给給和与與是请請找向跟由系]))${chineseSurname}${chineseGiven}{1,2}(?=[，。、；（的说說]|$)(?<!王者|王子|王国|王朝|王牌|张力|张贴|陈述|陈列|李子|杨梅|孙子|孙女|郑州|郑重)`,
  `(?=${han})(?<=[の、])${han}{2,3}[ 　]?${han}{1,2}(?=でございます)(?<![客者員長]|担当|商品|予定|内容|状況|状態)`,
  String.raw`(?<![\p{L}\p{M}])${arabicGiven} ${words("Arabic", 1, arabicStops)}`,
  String.raw`(?=\p{Script=Arabic})(?<=من )${words("Arabic", 1, arabicStops)} \p{Script=Arabic}{2,12}(?:ی|زاده|پور|یان)(?= هستم)`,
  `(?<=저는 |안녕하세요[,.]? )(?=[김이박최정강조윤장임])${koreanName}(?<= ...)(?=입니다|이고|이라고|라고)`,
  `(?<![가-힣])(?=[김이박최정강조윤장임한오서신권황송홍])${koreanName}(?<=[가-힣]{3})(?<![생장객수자원모사]|하느)(?= ?(?:님|씨|고객님|선생님|과장|대리|부장|팀장))`,
  String.raw`(?=\p{Script=Devanagari})(?<=(?:(?:मेरा|उसका|उनका|माझे|माझं|(?:पिता|माता|पति|पत्नी|बेटे|बेटी|ग्राहक|मरीज) का) (?:नाम|नाव) |नाम${colon}|(?:श्री|श्रीमती|सुश्री|डॉ\.?) |${latinLabel}))${words("Devanagari", 3, hindiStops)}`,
  String.raw`(?<![\p{L}\p{M}])${words("Devanagari", 1, hindiStops)}(?: ${hindiSurname}){1,2}(?![\p{L}\p{M}])`,
  String.raw`(?=\p{Script=Bengali})(?<=আমার নাম |নাম${colon}|জনাব )${words("Bengali", 3, "এবং|আর|আমি|আমার|কি|কী|ও")}`,
  String.raw`(?=\p{Script=Tamil})(?<=என் பெயர் |பெயர்${colon})${words("Tamil", 2, "மற்றும்|என்|என்ன")}`,
  String.raw`(?=\p{Script=Arabic})(?<=(?<!\p{L})(?:[اإ]سمي(?: هو)?|السيدة?|الدكتورة?|الأستاذة?|نام من|اسم من|آقای|خانم|میرا نام) |(?:الاسم(?: الكامل)?|نام(?: و نام خانوادگی)?)${colon}|${latinLabel})${words("Arabic", 4, arabicStops)}`,
  String.raw`(?=\p{Script=Hebrew})(?<=(?<!\p{L})(?:שמי(?: הוא)?|קוראים לי) |שם(?: מלא)?${colon})${words("Hebrew", 2, "ואני|אני|של|את")}`,
  `(?=[ก-๎])(?<=(?:ผม|ฉัน|หนู)ชื่อ ?|ชื่อ(?:-นามสกุล)?${colon}|นางสาว|(?<![ก-๎])นาย(?!ก|จ้าง))(?:(?!ครับ|ค่ะ)[ก-๎]){2,14}(?: (?:(?!ครับ|ค่ะ|เบอร์|โทร|อายุ|ที่อยู่|เลข)[ก-๎]){2,16})?`,
].map((source) => new RegExp(source, "gu"));
