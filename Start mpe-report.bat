@echo off
rem Sets mpe-report up the first time, and opens its page.
title mpe-report
cd /d "%~dp0"
set "PYTHON=py -3"
py -3 --version >nul 2>nul || set "PYTHON=python"
%PYTHON% --version >nul 2>nul || (
    echo mpe-report needs Python 3.11 or later. Install it from https://www.python.org/downloads/ and try again.
    pause
    exit /b 2
)
%PYTHON% ".tools\run.py" serve
if errorlevel 1 pause
