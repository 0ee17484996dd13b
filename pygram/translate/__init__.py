"""DCG to BUP, the bottom-up parser in Prolog.

After 오길록, "한글 자연어 처리 시스템" (A Korean Natural Language Processing System), section 3.
"""
