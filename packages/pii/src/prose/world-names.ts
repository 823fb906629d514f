import { setOf } from "./reader.js";

// The list of given names that is loaded is long, and holds many words of other languages. These are the commonest
// names, which are safe in any language, and the names of regions that it covers badly. They have no accents.

export const commonGivenNames = setOf(`james john robert michael william david richard joseph thomas charles christopher
  daniel matthew anthony donald steven paul andrew joshua kenneth kevin brian george timothy ronald edward jason jeffrey
  ryan jacob gary nicholas eric jonathan stephen larry justin scott brandon benjamin samuel gregory alexander patrick
  dennis tyler aaron adam nathan henry peter kyle ethan noah liam oliver harry mike dave steve chris alex jim joe ben tom
  mary patricia jennifer linda elizabeth barbara susan jessica sarah sara karen lisa nancy betty margaret sandra ashley
  kimberly emily donna michelle amanda melissa deborah stephanie rebecca laura cynthia amy angela anna emma nicole helen
  samantha katherine rachel catherine maria heather julie olivia hannah megan sophie sophia alice jane kate lucy chloe
  janet diane joyce kelly christina lauren judith cheryl martha jacqueline gloria ann anne kathleen pamela sharon brenda
  debra carolyn ruth eva naomi natalie denise marilyn danielle roy ralph eugene russell bobby philip keith roger gerald
  carl arthur lawrence jeremy sean douglas walter albert bruce alan wayne ian simon neil colin craig graham stuart
  jose juan luis carlos jorge pedro miguel manuel francisco javier antonio alejandro fernando ricardo roberto eduardo
  diego pablo sergio andres rafael raul alberto enrique ramon mateo joao paulo lucas marcos gabriel gustavo felipe bruno
  rodrigo thiago tiago marcelo guilherme ana carmen lucia isabel marta elena sofia paula cristina beatriz juliana camila
  fernanda mariana gabriela daniela valentina guadalupe adriana claudia teresa leticia larissa ines
  jean pierre michel philippe alain nicolas francois jacques louis julien antoine mathieu olivier laurent marie nathalie
  isabelle sylvie camille claire celine amelie aurelie manon giuseppe giovanni marco luca francesco alessandro andrea
  matteo lorenzo stefano paolo luigi davide giulia francesca chiara alessandra federica martina silvia
  hans klaus jurgen wolfgang stefan andreas markus lukas tobias florian matthias dieter uwe jens felix maximilian sabine
  petra monika ursula katharina julia lena anja birgit pieter willem daan sanne lars erik sven anders ingrid astrid
  piotr krzysztof andrzej tomasz pawel marcin jakub marek katarzyna małgorzata agnieszka magdalena michał paweł łukasz
  ivan sergei sergey dmitri dmitry alexei alexey vladimir nikolai mikhail oleksandr olga natalia irina tatiana svetlana
  mehmet mustafa ahmet huseyin murat emre burak ayse fatma zeynep elif emine hatice
  mohammed muhammad mohamed mohammad ahmed ahmad ali hassan hussein omar khalid ibrahim youssef yusuf abdullah mahmoud
  tariq bilal imran usman reza fatima aisha maryam layla khadija zainab
  rahul amit rajesh suresh ramesh sanjay vijay anil sunil arjun rohit vikram ravi deepak rohan aditya karthik manoj priya
  pooja anjali neha sunita anita kavita deepa lakshmi ananya sneha divya meera
  budi agus andi eko bambang joko rizky hendra wahyu dedi rudi siti dewi ayu rina fitri nurul ratna
  chinedu emeka chukwuemeka oluwaseun olumide tunde adebayo ngozi chioma adaeze funmilayo kwame kofi abebe thabo sipho
  wanjiru juma amina hiroshi takeshi kenji haruto taro satoshi yuki yuko keiko hanako akiko min-jun ji-woo seo-yeon`);

export const commonSurnames = setOf(`smith johnson williams jones miller davis wilson anderson taylor moore jackson
  thompson harris clark lewis robinson garcia rodriguez martinez hernandez lopez gonzalez perez sanchez ramirez torres
  gomez diaz ruiz fernandez silva santos oliveira souza pereira ferreira almeida carvalho ribeiro dubois lefebvre moreau
  dupont durand rossi russo bianchi esposito ricci muller schmidt schneider fischer weber meyer wagner becker hoffmann
  schulz jansen bakker nowak novak yilmaz yılmaz kaya demir sahin celik ozturk sharma singh kumar patel gupta verma reddy
  iyer nair rao shah mehta joshi desai khan hossain rahman chowdhury santoso wijaya saputra pratama hidayat kusuma
  lestari setiawan nugroho okafor okonkwo adeyemi okeke mensah mwangi otieno dlamini wang zhang liu chen yang huang zhao
  zhou tanaka suzuki sato takahashi watanabe yamamoto nakamura kobayashi kim choi nguyen tran`);

/** Endings of surnames and patronymics that few other words have. */
export const surnameEnding =
  /...(?:[sc]k[iy]|wicz|czyk|enko|chuk|[oe]va|sson|ović|ević|escu|oğlu|poulos|πουλος|άκης|shvili|dóttir)$/;
export const cyrillicSurname =
  /..(?:[оеё]в(?:а|у|ой|ым|ич\p{L}{0,2}|н[аеуы])?|[иы]н(?:а|у|ой|ым)?|[сц]ь?к(?:ий|ая|ой|ого|ому|а)|[нй]ко|[чщн][уюая]к|ич|[ыи]х|ян|ів(?:на)?)$/u;

/** Russian and Ukrainian given names, without the last vowel, which changes with the case. */
export const cyrillicGivenStems = setOf(`александр алексе андре антон артем артём борис вадим валери васили виктор
  витали владимир владислав вячеслав григори денис дмитри евгени егор иван игор иль кирилл константин максим михаил
  никит никола олег павел павл петр пётр роман руслан серге станислав степан тимур тимофе матве глеб леонид анатоли геннади георги эдуард федор юри ярослав алин анастаси анн
  валентин виктори галин дарь екатерин елен елизавет ирин ксени алл нин тамар маргарит кристин ларис людмил марин мари наталь натали оксан ольг полин
  светлан софи татьян юли олександр олексі андрі дмитр іван микол сергі тарас богдан володимир олен ірин катерин тетян`);

export const vietnameseSurnames = setOf(
  "nguyễn trần lê phạm hoàng huỳnh phan vũ võ đặng bùi đỗ ngô dương đinh trịnh đoàn lý",
);
