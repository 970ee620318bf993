"""The grader, behind ``niche release``, ``check``, ``grade`` and ``mark``.

A hand-in goes through these stages, and each imports only those above it:

masters     the teacher's notebook, and the student's version that is made from it
intake      whose each file of an export is, and where the answers stand in it
execution   the student's code and the master's tests, run in a kernel under limits
marking     a mark and its reason for each task, and the marks that the teacher enters
results     the folder: saved.sqlite, grades.csv and the feedback pages
gradebook   upload.csv, the platform's own table with the marks filled in

All share ``notebook``, which reads one, and ``status``, which names what can be said of one.
``batch`` takes each student from intake to a result, ``proof`` tries a master's own answers, and
``marking_page`` serves the written answers to the teacher. It needs the ``grading`` extra.
"""
