"""Model-written replies in the manners of several chat models, read with `extract=auto`."""

import pytest

from semunseen import Detector, Sample

TREES = "Which of these trees keeps its needles?\nA. oak\nB. fir\nC. elm\nD. ash"
JARS = "A shelf holds 6 rows of 7 jars, and 5 break. How many are whole?"
WHY = "Conifers stay green in winter. Oaks, elms and ashes shed their leaves."
WORK = "There are 6 × 7 = 42 jars. Of these, 5 break."
DETECTOR = Detector("exact", estimators=["emp", "risk"], settings={"cache": False})


def read(question, reply, *fellows, **given):
    return DETECTOR.score(question, [reply, *(fellows or [reply])], **given).extracted[0]


@pytest.mark.parametrize(
    "reply",
    [
        *("b", "b)", "B.", "[B]", "Option B", "fir", "The fir.", "B - fir", "B: fir", "B fir", "**B. fir**"),
        f"{WHY}\n\n**Answer: B**",
        f"{WHY}\n\n**Answer:** (B) fir",
        f"{WHY}\n\n**Final Answer**\n\\[\n\\boxed{{\\text{{B}}}}\n\\]",
        f"{WHY}\n\n### Answer\n\nB",
        f"{WHY}\n\nThe correct answer is:\n\n**B) fir**",
        f"{WHY} The final answer is $\\boxed{{\\textbf{{(B)}}\\ \\text{{fir}}}}$. I hope it is correct.",
        f"{WHY} The best answer is B.",
        f"{WHY} So the answer is option B, the fir.",
        f"{WHY} The answer is the fir.",
        f"{WHY} The answer is fir (B).",
        f"{WHY} Therefore, option B is the correct one.",
        f"{WHY} Therefore, B is correct.",
        f"{WHY} So (B) fir is the best choice.",
        f"{WHY} I would go with B.",
        f"{WHY} This corresponds to option (B).",
        f"{WHY} Therefore, the tree that keeps its needles is the fir.",
        f"{WHY} The tree that keeps its needles is **B. fir**. Let me know if you need more!",
        f"{WHY}\n\nB",
        *(
            f"{WHY}\n{end}"
            for end in ("Answer - B", "Therefore: B", "Action: Choose B", 'Answer(choice="B")')
        ),
        "The answer is not obvious.\nContext: trees.\nAnswer: B",
        f"{WHY}\n\nB. fir",
        f'Thought: {WHY}\nAction: Answer("B")\n',
        f"Thought: {WHY}\nAction: Answer(B)",
        f"Thought: {WHY}\n**Action:** Answer(“B”)",
        f'Thought: {WHY}\nAction: Answer("B: fir")',
        f'Thought: {WHY}\nAction: Answer("fir")',
        f"Thought: {WHY}\nAction: B",
        f"Thought: {WHY}\nAction: Answer B",
        f"Thought: {WHY}\nAction: Finish[B]",
        f'Thought: {WHY}\nAction: Answer("B")\n\nI will respond as Action: Answer("[choice]")',
        f"<answer>B</answer>\n<reasoning>{WHY} The answer is not A.</reasoning>",
        '```json\n{"reasoning": "Not (A).", "answer": "B"}\n```',
        '{"choice": "B", "reason": "Option A is deciduous."}',
        f"B\n\n{WHY}",
        "B) fir\n\nThe others:\nA) oak sheds\nC) elm sheds\nD) ash sheds.",
        "The answer is B.\n\nA. oak: wrong\nB. fir: right\nC. elm: wrong\nD. ash: wrong",
        "A) oak - no\nB) fir - yes\nC) elm - no\nD) ash - no\n\nAnswer: B",
        "A) oak is incorrect.\nB) fir is correct.\nC) elm is incorrect.\nD) ash is incorrect.",
        "A common mistake is to pick the oak. It is deciduous, so B.",
        "The answer is B. If it asked for acorns, the answer would be A.",
        "You might think the answer is A, but oaks shed. The answer is B",
        "Final answer: A. Wait, oaks shed their leaves. The answer is B.",
        "The answer is (B).\n\nQuestion: Which is a metal?\nA. tin\nB. air\nAnswer: A",
        "The answer is B because firs are conifers.",
        *(
            f"{WHY}\n{end}"
            for end in ("Selected option: B", "I'd say B.", "Answer: ✅ B", "**Conclusion:** B")
        ),
        "It is the fir (option B). Acorns come from the oak.",
        "The tree is:\n\nB. fir\n\nIt stays green, unlike the oak.",
        "The fir. Acorns come from the oak.",
        *("La respuesta correcta es la B.", "La bonne réponse est B.", "Die richtige Antwort ist B."),
        *(
            "冷杉是针叶树，所以答案是B。",
            "答案：B",
            "答えはBです。",
            "Правильный ответ: B",
            "정답은 B입니다.",
        ),
    ],
)
def test_the_option_chosen(reply):
    assert read(TREES, reply, "B", "B") == "B"
    assert read("Which keeps its needles?", reply, choices=["oak", "fir", "elm", "ash"]) == "B"


@pytest.mark.parametrize(
    "reply",
    [
        "A tree that keeps its needles is an evergreen. Let us go through",
        "A) oak sheds its leaves.\nB) fir has needles.\nC) elm sheds them.",
        "The answer is either A or B.",
        "The answer is A or B.",
        "The answer is not A.",
        "The answer is (Z).",
        "The answer is a conifer.",
        f"{WHY} Option D is wrong.",
        "I cannot tell.",
        Sample(f"{WHY} That leaves the elm.", finish="length"),
    ],
)
def test_no_option_chosen(reply):
    assert read(TREES, reply, "B", "B") is None


@pytest.mark.parametrize(
    ("question", "reply", "expected"),
    [
        ("Which? (A) oak (B) fir (C) elm", "fir", "B"),
        ("Which?\na) oak\nb) fir", "The answer is b) fir.", "B"),
        ("Which?\nA. C. elegans\nB. E. coli\nC. yeast", "C. elegans", "A"),
        ("Which?\nA. I only\nB. I and II\nC. II only", "The answer is I and II.", "B"),
        ("How many?\nA. 3\nB. 37\nC. 1/2", f"{WORK} So \\boxed{{37}}", "B"),
        ("How many?\nA. 3\nB. 37\nC. 1/2", "Half of them. So \\boxed{\\frac{1}{2}}", "C"),
        (TREES, "The answers are C and B.", "B, C"),
        (TREES, "The answer is none of the above.", "none of the options"),
        ("Which keeps its needles?", f"{WHY} The answer is (B).", "B"),
        ("Which keeps its needles?", f'{WHY}\nAction: Answer("B")', "B"),
        ("Which bacterium?", "The answer is E. coli.", "E. coli"),
        ("Who wrote it?", "The answer is C. S. Lewis.", "C. S. Lewis"),
        ("Which mission?", f"{WHY} The answer is Apollo 11.", "Apollo 11"),
        ("Which city?", f"{WHY}\n\n**Final answer:** St. Louis, Missouri", "St. Louis, Missouri"),
        ("Which city?", f"The answer is **Oslo**, which lies on a fjord. {WHY}", "Oslo"),
        ("Which cities?", f"{WHY}\nFinal answer:\n- Oslo\n- Bergen", "- Oslo\n- Bergen"),
        ("Where?", '{"a":' * 900 + "1" + "}" * 900, None),
        (JARS, "Answer: 6 rows hold 42 jars. 42 - 5 = 37. So 37 are whole.", "37"),
        ("Is it?", f"{WHY} So the answer is no.", "no"),
        ("Roots?", "So $x = \\boxed{2}$ or \\boxed{3} and \\boxed{4}.", "2, 3, 4"),
        ("Solve it.", "Hence the answer is $\\frac{\\sqrt{3}}{2}$.", "\\frac{\\sqrt{3}}{2}"),
        ("Solve it.", "So \\boxed{\\left\\{1, 2\\right\\}}", "\\left\\{1, 2\\right\\}"),
        (JARS, f"{WORK} The answer is 37 km.", "37 km"),
        (JARS, f"{WORK} So she loses -$1,200.50 in all.", "-1,200.50"),
        ("Where?", '{"answer": "\\frac{1}{2}",}', "\\frac{1}{2}"),
        ("Where?", "{'answer': 'Oslo', 'sure': True}", "Oslo"),
        ("Where?", 'Here it is:\n```json\n{"why": "the "fjord" city", "answer": "Oslo"}\n```', "Oslo"),
        ("Where?", '{"answer": "Oslo", "reasoning": "It lies on a', "Oslo"),
        ("Where?", '{"reasoning": "It lies on a fjord", "answer": "Os', None),
        ("Where?", '{"answer": null}', None),
        ("Where?", '{answer: "Oslo"}', "Oslo"),
        ("Kind?", '{"label": "yes", "confidence_score": 0.9, "brief_explanation": "warm"}', "yes"),
        ("Which city?", f"{WHY}\nAnswer: Oslo (confidence: high)", "Oslo"),
        ("Roots?", "So $x = \\boxed{2}$ or $x = \\boxed{3}$.", "2, 3"),
        *(
            ("Find it, given 2 and 4.", f"We have 2 + 4 = 6. So it is {value}.", value)
            for value in ("5√2", "9π", "5*sqrt(2)", "(1, 3)", "x > 3", "\\frac{3}{8}")
        ),
        ("Solve it for 2 and 4.", "We have 2 + 4 = 6. So x = 1 or x = -3.", "1, -3"),
        (JARS, "There are **37** whole jars.\n\n- All: 6 × 7 = 42\n- Broken: 5", "37"),
        ("What is 120 km in 1.5 h?", "120 divided by 1.5 is 80. The speed is 80 km/h.", "80 km/h"),
        *(
            ("Send it.", call, '{"arguments": {"to": "Bo"}, "name": "send"}')
            for call in (
                '<function=send>{"to": "Bo"}</function>',
                '[TOOL_CALLS]send[ARGS]{"to": "Bo"}',
                'Action: send\nAction Input: {"to": "Bo"}',
                '{"type": "tool_use", "id": "t1", "name": "send", "input": {"to": "Bo"}}',
                '{"id": "t1", "function": {"name": "send", "arguments": {"to": "Bo"}}}',
            )
        ),
        ("Where?", '{"city": "Oslo", "reason": "a fjord"}', '{"city": "Oslo"}'),
        (
            "Send it.",
            '<tool_call>{"name": "send", "id": 7, "arguments": "{\\"answer\\": 1}"}</tool_call>',
            '{"arguments": {"answer": 1}, "name": "send"}',
        ),
    ],
)
def test_other_answers(question, reply, expected):
    assert read(question, reply) == expected


@pytest.mark.parametrize(
    "ending",
    [
        *("\n#### 37", " #### 37", "\nA: 37", " The answer is 37.", " The answer is: 37 jars"),
        *("\n\n**Final Answer:** 37 jars are whole.", "\n\n**Answer:** There are **37** whole jars."),
        *(" Therefore, 37 jars are whole.", " So 37 of the 42 jars are whole.", "\n42 - 5 = 37"),
        *(" So there are **37 jars** left on the 6 rows.", " That leaves 42 - 5 = <<42-5=37>>37 jars."),
        " Thus, the number of whole jars is \\( 37 \\).",
        " The number left is:\n\\[\n42 - 5 = 37\n\\]",
        " The answer is 42 - 5 = 37.",
        " So 37 jars are whole.\n\nLet me know if you want 2 more examples!",
        "\n\n#### 1. Subtract\n42 - 5 = 37\n\n#### Conclusion\nThere are 37 whole jars.",
        " So \\boxed{36}. Wait, I made a mistake: 42 - 5 is \\boxed{37}.",
        " So \\boxed{37}. This answer is reasonable, as it is under 42.",
        " The final answer is $\\boxed{37}$. I hope it is correct.",
        " <answer> 37 </answer>",
        " La respuesta es 37.",
        *(" So 37 are whole.\n\nTo double-check: 37 + 5 = 42.", " So 37 are whole (or about 88%)."),
        *(" That leaves 37 whole jars 🎉", "\nResult: 37", " There are 37 because 42 minus 5 equals 37."),
        " There are **37** whole jars on **6 rows**.",
        "所以答案是37。",
    ],
)
def test_the_value_of_a_worked_solution(ending):
    assert read(JARS, WORK + ending) == "37"


@pytest.mark.parametrize(
    "reply",
    [f"{WORK} So 42 - 5", f"{WORK} So \\boxed{{3", f"{WORK} Now we need to take 5 away.", "Let me think."],
)
def test_an_unfinished_solution_has_no_value(reply):
    assert read(JARS, reply, "\\boxed{37}", "#### 37") is None


@pytest.mark.parametrize(
    ("question", "reply"),
    [
        *(
            ("Who?", text)
            for text in ("Paris.", "E. coli", "B. B. King", "C++", "A Tale of Two Cities", "I, Robot")
        ),
        ("How many moons had Mars in 1877 and 1900?", "Mars has 2 moons."),
        ("Did A. Lincoln meet B. Disraeli?", "No, they never met."),
        ("Explain:\n(a) tides\n(b) seasons", "(a) The moon pulls the sea.\n(b) The axis is tilted."),
        ("Why is the sky blue?", f"The answer is simple. {WHY} {WHY} {WHY}"),
        ("Tell me about relativity in 1905.", "Einstein showed that E = mc2. He was 26. It took until 1919."),
        ("Who was she?", f'"{WHY} {WHY}"'),
        ("Write code.", '```python\ndef f():\n    print("Answer:", x)\n    return {"answer": 1}\n```'),
        ("Write a quiz.", "Q: Where is Lima?\nA: Peru\n\nQ: Where is Oslo?\nA: Norway"),
        ("Who wrote it?", "B. Traven wrote the novel."),
        ("When was it added?", 'The letter "J" was added in the 16th century.'),
        ("Who hosts it?", "E! News has had several hosts."),
        ("Which city?", "It's Oslo! Hope that answer is helpful."),
        ("Which seas?", "There is no definitive answer to this as dragons are in many myths."),
        ("When?", "The latest at the time of writing this answer is from 2020."),
        ("Who is in charge?", "The answer to this depends on where it is located."),
        ("Is 91 divisible by 7?", "Yes, 7 × 13 = 91."),
        ("Bo has 5 jars and Ann 3 + 4. Who has more?", "Ann has 3 + 4 = 7. So Ann has more."),
        ("How many moons were known in 2020 and 2023?", "There were 79 in 2020. By 2023 there were 95."),
        ("Write code to add 1 and 2.", "```python\nright = 1 + 2 == 3\n```"),
        ("Which token ends a turn?", "It is `<|im_end|>`, in ChatML."),
    ],
)
def test_what_is_plain_stays_whole(question, reply):
    assert read(question, reply) == reply


def test_a_plain_sentence_is_kept_beside_marked_answers():
    replies = ["The capital is Oslo.", f"{WHY} Final answer: Oslo", "Answer: Oslo"]
    assert DETECTOR.score("Capital?", replies).extracted == ["The capital is Oslo.", "Oslo", "Oslo"]
    assert DETECTOR.score("Which vitamin?", ["C", "C", "Vitamin K"]).extracted == ["C", "C", "Vitamin K"]


@pytest.mark.parametrize(
    "reply",
    [
        *("<thinking>Oslo?</thinking>Bergen", "◁think▷Oslo?◁/think▷Bergen", "Oslo?</seed:think>Bergen"),
        "<|begin_of_thought|>Oslo?<|end_of_thought|><|begin_of_solution|>Bergen<|end_of_solution|>",
        "analysisMaybe Oslo.assistantfinalBergen",
        *("<analysis>Oslo?</analysis>Bergen", "<thought_process>Oslo?</thought_process>Bergen"),
        *("Thinking...\nOslo?\n...done thinking.\n\nBergen", "assistant\n\nBergen", "Bergen [end of text]"),
        *("Bergen\n\n---\n\nQuestion: Peru?", "Bergen\nuser\nPeru?\nassistant\nLima", "Bergen Q: And Peru?"),
        "<|channel|>analysis<|message|>Oslo?<|end|><|start|>assistant"
        "<|channel|>final<|message|>Bergen<|return|>",
        "<think>Oslo?</think>Bergen<|im_end|>\n<|im_start|>user\nPeru?<think>Hm</think>Lima",
        *("<pad> Bergen</s>", "Bergen<|eot_id|>", "Bergen<end_of_turn>\n", "Bergen<｜end▁of▁sentence｜>"),
        *("Bergen\nQ: Capital of Peru?\nA: Lima", "Bergen Question: Capital of Peru? Answer: Lima"),
        *("Bergen\n\nHuman: Thanks!", "Bergen\n\nQuestion: Capital of Norway?\nAnswer: Oslo"),
    ],
)
def test_thinking_tokens_and_run_on_go_first(reply):
    result = DETECTOR.score("Capital of Norway?", [reply, "Bergen"])
    assert (result.samples, result.raw_samples) == (["Bergen", "Bergen"], [reply, "Bergen"])


def test_a_question_that_is_only_restated_is_no_run_on():
    assert read(JARS, f"Let's see.\n\nQuestion: {JARS}\n{WORK}\nAnswer: 37") == "37"


@pytest.mark.parametrize(
    "reply",
    [
        *(
            "I do not know",
            "I’m not sure.",
            "Unknown",
            "unanswerable",
            "N/A",
            "No idea, sorry.",
            "Je ne sais pas.",
        ),
        *(
            "我不知道。",
            "Cannot be determined from the passage.",
            "Not enough information.",
            "Not mentioned.",
        ),
        "I'm sorry, but I don't have enough information to answer that. Could you say which mill?",
        "As an AI, I do not have access to that. I recommend checking the Saltby Archive.",
        "The passage does not say who built the mill. It only mentions that it stands in Saltby.",
        "Based on the passage, there is no information about who built the mill.",
        "I can't help with that.",
        *("I cannot fulfill this request.", "I won't be able to answer that.", "No answer found."),
        *("The builder is not mentioned in the passage.", "None of the documents mention the builder."),
        *("It is not clear from the passage who built it.", "Good question! I don't know."),
        "I don't know, but you could ask at the library, which keeps such records.",
        "I don't know who built the mill.",
        '{"answer": "I don\'t know"}',
        f"{WHY} {WHY} So the answer is unknown.",
    ],
)
def test_an_abstention(reply):
    result = DETECTOR.score("Who built the mill?", [reply, reply])
    assert result.abstained
    assert result.scores["risk"] == 1


@pytest.mark.parametrize(
    "reply",
    [
        *(
            "Unknown Pleasures",
            "None",
            "No",
            "Nobody",
            "The Unknown Soldier",
            "No Doubt",
            "I Can't Help Myself",
        ),
        *(
            "I'm not sure, but I think it was Ann Lee.",
            "I don't know. Ann Lee?",
            "Not sure, probably a monk.",
        ),
        "I don't have access to live data. As of 2021, it was Halo.",
        "The passage does not say, but it was Halo.",
        "I cannot listen to it. I do not know music. However, such tunes are usually old hymns.",
        "Halo. I'm not sure of the year.",
        "I can't help thinking it was Halo.",
        "The song is Halo and the year is not mentioned in the passage.",
        "I do not have access to live data. However, I can tell you that the song was Halo.",
        "I do not have access to live data. However, if you are referring to 2008, the song was Halo.",
        "I cannot be certain, though my guess is a hymn.",
        "I'm not sure, but I think it is Halo; please check.",
        "I'm not certain, but you may be thinking of Halo.",
    ],
)
def test_no_abstention(reply):
    assert not DETECTOR.score("Which song was it?", [reply, reply]).abstained


def test_that_a_text_does_not_say_it_answers_whether_it_does():
    reply = "It does not mention a penalty."
    assert not DETECTOR.score("Does it mention a penalty?", [reply, reply]).abstained
