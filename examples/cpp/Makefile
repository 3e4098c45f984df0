CXXFLAGS ?= -std=c++17 -O2 -Wall

solver: solver.cpp
