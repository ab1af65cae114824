"""`compare`: the episodes that set one group of cases apart from the others. Private.

Start at `run.py`. Like `discover`, it grows episodes and then picks among them. The code adds these words:

- A busy case shows more of every episode. So cases are put into **classes** of about equal activity, and are only
  compared within their class.
- After each pick, every class is **split** into the cases that show the pick and those that do not. A later pick must
  differ within these smaller classes too, so it cannot merely repeat an earlier one.
- The **target** is the group that is being compared with all the others, and its cases are the **members**.
"""
