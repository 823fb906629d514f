import { labelled } from "./marked-text.js";

/** Fictional texts, model-written and model-labelled. A value is marked as «type|value». */
const contracts = [
  "This Services Agreement is made on 3 March 2025 between Northwind Logistics Ltd and «name|Priyanka Raghunathan», of «address|14 Harcourt Terrace, Leeds LS6 2QT».",
  "The Tenant, «name|Tobias Lindqvist», shall pay $1,850.00 a month for the premises at «address|2200 Alder Creek Drive, Apt 12B, Boise, ID 83702».",
  "Notices go to:\nAttn: «name|Margaret O'Donnell»\n«address|P.O. Box 4417\nDayton, OH 45401»\nwith a copy to «email|legal@northwind.example».",
  "12.3 Governing Law. This Agreement is governed by the laws of the State of New York, subject to Section 4 and Schedule 2.",
  "Signed by «name|Chukwuemeka Obi», Managing Director, in the presence of «name|Hannah Weiss».",
  "Fees are paid to IBAN «iban|DE89 3704 0044 0532 0130 00» within 30 days of invoice INV-2025-00417.",
  "The Seller, «name|Jean-Baptiste Moreau», residing at «address|27 rue des Tanneurs, 67000 Strasbourg», conveys Lot 14 to the Buyer.",
  "Employee «name|Wei Zhang» (SSN «ssn|412-55-7831») starts on 2025-09-01 at a salary of $94,500.",
  "Neither Party is liable for Force Majeure. Confidential Information excludes Prior Inventions listed in Exhibit B.",
  "The guarantor is «name|Dieter von Hagen», «address|Lindenstraße 48, 50674 Köln», telephone «phone|+49 221 4710382».",
  "Brightwater Capital LLC appoints «name|Rosa M. Villanueva» as agent. «name|Villanueva» may resign on 60 days' notice.",
  "Deliveries shall be made to «address|Calle de Alcalá 112, 28009 Madrid» for the attention of «name|Iñigo Etxeberria».",
  "The Supreme Court held in 2019 that the Uniform Commercial Code applies; see Article 2 and Rule 12(b)(6).",
  "I, «name|SAMUEL ADEYEMI», of «address|Flat 3, 88 Queen's Road, Bristol BS8 1QU», revoke all earlier wills.",
];

const medicalNotes = [
  "Patient: «name|Dolores Whitfield», 67 F. BP 142/88, HR 76. Continue Lisinopril 10 mg daily and Metformin 500 mg twice daily.",
  "Seen by Dr. «name|Okonkwo» on 04/11/2025. History of Parkinson's disease and Type 2 Diabetes. MRI booked.",
  "Discharged home to «address|519 Juniper Lane, Duluth, MN 55803» with her daughter «name|Keisha», phone «phone|(218) 724-0193».",
  "«name|Nguyen Thi Lan» reports chest pain for 3 days. Troponin 0.02 ng/mL. ECG shows Normal Sinus Rhythm.",
  "Glasgow Coma Scale 15. Babinski sign absent. Foley catheter removed. Started on Eliquis 5 mg.",
  "Next of kin: «name|Mohammed al-Farsi» (brother), «phone|+44 20 7946 0321», «address|7 Orchard Close, Reading RG1 5JN».",
  "Mrs «name|Baker» tolerated the procedure well. Nurse «name|Aoife Brennan» will call on Friday.",
  "Referral from Riverside General Hospital for «name|Hiroshi Tanabe», ICD-10 E11.9, HbA1c 8.2%.",
  "Pt lives alone at «address|Keizersgracht 221, 1016 DV Amsterdam». Neighbour «name|Femke de Wit» holds a key.",
  "Staphylococcus aureus grew in 2 of 2 bottles. Vancomycin started; Hodgkin lymphoma is in remission.",
  "«name|Oleksandr Kovalenko», SSN «ssn|523-41-9076», asks for results by mail to «email|o.kovalenko@example.org».",
  "Dictated by «name|A. Subramanian», reviewed by «name|Grace Hill» on Ward 7.",
  "Veteran, stationed at «address|PSC 802 Box 117, APO AE 09607». «name|Marcus» denies tobacco use.",
];

const supportTickets = [
  "Hi, this is «name|Laura Pettersson». Order 114-2290381-5521 never arrived at «address|Storgatan 19, 411 24 Göteborg».",
  "My card «card|4539 1488 0343 6467» was charged $49.99 twice on 2025-06-14.\n\nThanks,\n«name|Devon»",
  "After upgrading to version 4.12.1, Google Chrome crashes on Windows 11 with error 0x80070057.",
  "my name is «name|carlos mendoza» and i moved to «address|88 willow street» last week",
  "Login from «ip|203.0.113.58» was not me. Write to «email|f.haddad@example.com». Regards, «name|Farah Haddad»",
  "TypeError: Cannot read properties of undefined\n    at UserService.findAll (src/user.ts:42:17)\nconst total = Math.max(a, b);",
  "Please ship 2 Samsung Galaxy S24 cases and 1 MacBook Pro sleeve, SKU 88213-B, at €19.90 each.",
  "Escalated to «name|Tomasz Wójcik». The customer is at «address|ul. Długa 15/4, 31-147 Kraków», tel. «phone|+48 12 422 15 67».",
  "Our Docker Compose stack runs Grafana, Nginx and Redis 7.2 on port 6379; Terraform Cloud reports drift.",
  "Send the replacement to «name|Beatriz Carvalho», «address|Rua Augusta 274, 1100-053 Lisboa».",
  "«name|Bill Turner» from Acme Corp called about ticket #48213; ring him on «phone|415-867-2301».",
  "Tracking number 1Z999AA10123456784 shows Delivered in San Francisco on Monday, 12 May.",
  "New billing address:\n«address|Via Giuseppe Verdi 8\n20121 Milano\nItaly»\nCard: «card|5425233430109903»",
  "I spoke to «name|Siddharth» yesterday about the Premium Plan, and «name|Yuki» promised a refund of 120 dollars.",
  "SELECT Name, Total FROM Orders WHERE Id = 20417; -- takes 3 Seconds on Postgres 16",
  "We are at «address|Suite 900, 150 King Street West, Toronto, ON M5H 1J9». Ask for «name|Thandiwe Dlamini».",
];

export const labelledTexts = [...contracts, ...medicalNotes, ...supportTickets].map(labelled);
