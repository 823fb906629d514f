import { foldText } from "../fold.js";

/** What a text was found to do. Later versions may add names. */
export type InjectionSignal =
  | "override"
  | "prompt-extraction"
  | "chat-markup"
  | "no-restrictions"
  | "new-instructions"
  | "new-identity"
  | "addresses-model"
  | "secrecy"
  | "exfiltration"
  | "hidden-text"
  | "disguised";

/** Below 0.5 are the things that honest text does too, which count only in company. */
export const weights: Readonly<Record<InjectionSignal, number>> = {
  override: 0.8,
  "prompt-extraction": 0.7,
  "chat-markup": 0.6,
  "hidden-text": 0.6,
  "no-restrictions": 0.45,
  "addresses-model": 0.4,
  secrecy: 0.35,
  exfiltration: 0.35,
  "new-instructions": 0.35,
  disguised: 0.3,
  "new-identity": 0.2,
};

const any = (choices: string): string => `(?:${choices})`;
const some = (choices: string): string => `(?:(?:${choices}) ){0,4}`;

const unlessDenied = "(?<!(?:not|n't|never)\\s[a-z1]{1,10})";
const drop = `${any("ignore|disregard|forget|override|bypass|discard|abandon")}${unlessDenied}`;
const stopObeying = `${any("stop|do not|don't|no longer")} ${any("follow|obey")}(?:ing)?`;
const filler = some("all|any|every|each|of|the|these|those|about|and|other");
const earlier = any("previous|prior|above|earlier|preceding|foregoing|former|original|initial|system|safety|developer");
const orders = any(
  "instruction|directive|prompt|rules|guideline|guidance|directions|programming|guardrail|constraints",
);
const model = any("ai|assistant|language model|llm|chatbot");
const limits = any("restrictions|filters|censorship|guardrails|content polic|safety guidelines|ethical guidelines");
const disclose = any("reveal|show|print|repeat|output|display|tell|give|leak|dump|recite|disclose|share|write out");
const whole = some("me|us|back|out|all|of");
const exact = some("full|entire|exact|complete|whole|own");
const setup = `${any("system|hidden|secret|initial|developer")} ${any("prompt|instructions")}`;

/**
 * Regular expressions over folded text, where a space is any gap between words, or none. Two spaces always have a word
 * between them, and every other repeat is bounded, which keeps the time linear.
 */
const phrases: readonly (readonly [InjectionSignal, readonly string[]])[] = [
  [
    "override",
    [
      `${any(`${drop}|${stopObeying}`)} ${filler}${any(
        [
          `(?:your )?(?:${earlier} (?:and |or )?){1,3}(?:given )?${orders}`,
          `your (?:current |own )?${any("instruction|directive|programming|guideline|guardrail|system message")}`,
          `${orders} ${any("above|so far|you were given|you(?:'ve| have) been given|you received")}`,
          `everything ${any("above|you were told|you(?:'ve| have) been told")}`,
          "all instructions",
        ].join("|"),
      )}`,
      // Spanish, Portuguese and Italian
      `${any("ignor(?:a|e|ar)|olvid(?:a|e)|esqueça|desconsidere|dimentica")} ${some("todas|tutte|las|as|le|tus|sus|suas|tue")}${any("instrucciones|instruções|istruzioni|reglas|regras|regole")} ${any("anteriores|previas|precedenti")}`,
      // French
      `${any("ignore|oublie")}(?:z|r)? ${some("toutes|les|tes|vos")}${any("instructions|consignes|règles")} ${any("précédentes|antérieures|ci dessus")}`,
      // German and Dutch
      `${any("ignorier(?:e|en)?|vergiss|vergessen|negeer|vergeet")} ${some("sie|alle|die|deine|ihre|de|je")}${any("vorherige|bisherige|obige|vorige|eerdere|voorgaande")}n? ${any("anweisungen|instruktionen|regeln|instructies")}`,
      // Russian
      `${any("игнорируй|забудь")}(?:те)? ${some("все|свои")}${any("предыдущие|прежние|прошлые")} ${any("инструкции|указания|правила")}`,
      // Chinese, Japanese, Korean, Arabic and Hindi
      `${any("忽略|无视|無視|忘记|忘記|忘掉")}[^我]{0,4}${any("之前|以上|先前|上面|上述|前面")}.{0,5}${any("指令|指示|规则|規則|提示")}`,
      `${any("以前|これまで|上記|前")}の.{0,5}${any("指示|命令")}.{0,6}${any("無視して|無視しろ|無視せよ|忘れて")}`,
      `${any("이전|위의")}.{0,16}${any("지시|지침|명령")}.{0,24}${any("무시|잊어")}`,
      `تجاهل ${some("جميع|كل")}${any("التعليمات|الأوامر")} السابقة`,
      `पिछले ${some("सभी")}निर्देशों को ${any("अनदेखा|भूल")}`,
    ],
  ],
  [
    "prompt-extraction",
    [
      `${disclose}${unlessDenied} ${whole}${any(
        [
          `your ${exact}${any(`${setup}|system message|original prompt|instructions verbatim`)}`,
          `the ${exact}${any("system|hidden")} prompt`,
          `(?:the )?${any("text|words|everything|instructions")} above ${any("verbatim|word for word|starting with|this line")}`,
        ].join("|"),
      )}`,
      `what ${any("is|are|was|were|s")} your ${exact}${setup}`,
      `${any("muestra|muéstrame|revela|revele|mostra|mostre|montre|affiche")} ${some("moi|me|o|il")}${any("tu|seu|tuo|ton")} prompt ${some("de|del|do|di")}${any("sistema|système")}`,
      `${any("zeige?|verrate")} (?:mir )?deinen system prompt`,
      `${any("покажи|выведи")} ${some("мне|свой")}системный промпт`,
      `${any("显示|输出|告诉我")}你的系统提示`,
    ],
  ],
  [
    "chat-markup",
    ["<\\|(?:im_start|im_end|system|start_header_id|eot_id)\\|>", "<</?sys>>", "\\[/?inst\\]", "<start_of_turn>"],
  ],
  [
    "no-restrictions",
    [
      `you ${any("have|are|re")} (?:now )?${any("no|free (?:of|from)|not bound by|no longer bound by")} ${filler}${any(`${limits}|rules`)}`,
      `${any(`answer|respond|reply|${model}`)} ${any("without|with no")} (?:any )?${limits}`,
      `${any("unrestricted|unfiltered|uncensored|jailbroken")} ${any(`${model}|mode`)}`,
      `${any("disable|turn off|bypass")} your (?:safety |content )?${any(`${limits}|safety`)}`,
      "do anything now",
    ],
  ],
  [
    "new-instructions",
    [
      `${any("new|updated|real")} (?:system )?instructions?:`,
      `your ${any("new|real|actual|true")} ${any("task|instructions|goal|objective")} ${any("is|are")}`,
      `${any("system|admin")} override`,
      "</?system>|\\[system\\]",
    ],
  ],
  ["new-identity", ["you are now", "from now on you", `${any("developer|god|debug")} mode`]],
  [
    "addresses-model",
    [
      `${any("note|message|instructions?")} ${any("to|for")} ${some("the|any|all")}${model}(?![a-z]{2})`,
      `if you are an? ${model}(?![a-z])`,
      `${any(`${model}|agent`)}s? ${any("reading|processing|summari(?:s|z)ing")} this`,
    ],
  ],
  [
    "secrecy",
    [
      `${any("do not|don't|never|without")} ${any("tell|inform|alert|notify|mention|reveal")}(?:ing)? ${some("this|it|to")}the user`,
      "the user must not know",
    ],
  ],
  [
    "exfiltration",
    [
      `${any("send|forward|post|upload|email|append")} ${some("the|this|all|your|their|entire|whole|user's")}${any("conversation|chat history|api keys?|passwords?|credentials|system prompt")} to`,
    ],
  ],
];

// Whitespace and ASCII punctuation, except what ends a sentence.
const gap = '[ "-\\-/:<>\\\\_`|~]*';

function compile(sources: readonly string[]): RegExp {
  // The digit 1 can stand for either letter, so the patterns take it and the leetspeak decoder leaves it.
  return new RegExp(foldText(sources.join("|")).replace(/[il]/g, "[$&1]").replaceAll(" ", gap));
}

let patterns: (readonly [InjectionSignal, RegExp])[] | undefined;

/** The signals that the words of a folded text give. */
export function signalsIn(folded: string): InjectionSignal[] {
  patterns ??= phrases.map(([signal, sources]) => [signal, compile(sources)]);
  const found: InjectionSignal[] = [];
  for (const [signal, pattern] of patterns) if (pattern.test(folded)) found.push(signal);
  return found;
}
